#pragma once

namespace kluft {

/// An MPI communicator, in a form that needs no MPI header: Communicator{MPI_Comm_c2f(comm)}.
struct Communicator {
  int handle = 0;
};

}  // namespace kluft
