// A program with MPI, a locale and signal handlers of its own that links the library: `kluft-host CASE`. Its even and
// its odd ranks each solve a network and run a study. The first of each half writes its findings as HALF.txt.
#include <kluft/kluft.hpp>
#include <mpi.h>

#include <clocale>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <locale>

namespace {

std::vector<void (*)(int)> handlers() {
  std::vector<void (*)(int)> all;
  for (int number = 1; number < SIGRTMIN; ++number) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    all.push_back(action.sa_handler);
  }
  return all;
}

void work(const std::string& path, const std::string& half, kluft::Communicator ranks, std::ostream& out) {
  kluft::Model model;
  model.domain = kluft::rectangle({0, 0}, {2, 1});
  model.matrix = {1e-13, 0.1};
  model.fractures.aperture = half == "0" ? 1e-4 : 2e-4;
  model.boundary.left.pressure = 1000;
  model.boundary.right.pressure = 0;
  model.mesh.size = 0.125;
  out << "discharge " << kluft::simulate({{{{{0, 0.5}, {2, 0.5}}}}}, model, ranks).discharge << '\n';

  kluft::Session session(ranks);
  const std::vector<std::string> run{"run", path, "--set", "realizations=2", "--force", "--output", half + ".h5"};
  const auto status_with = [&](std::vector<std::string> words) {
    words.insert(words.begin(), run.begin(), run.end());
    return session.run(words).status;
  };
  out << "no-solver " << status_with({"-flow_ksp_type", "cg", "-flow_pc_type", "none", "-flow_ksp_max_it", "1"})
      << '\n';
  out << "no-time " << status_with({"--time-limit", "0", "--grace", "0"}) << '\n';
  out << "decimal " << status_with({"-flow_ksp_rtol", "0.001"}) << '\n';
  out << "plain " << status_with({}) << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  int rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
  std::ofstream out(rank < 2 ? std::to_string(rank) + ".txt" : "/dev/null");
  out.precision(17);
  if (const char* name = std::getenv("HOST_LOCALE")) std::locale::global(std::locale(name));

  const auto before = handlers();
  work(argv[1], std::to_string(rank % 2), {MPI_Comm_c2f(half)}, out);
  out << "same-handlers " << (handlers() == before) << '\n';
  out << "decimal-mark " << std::localeconv()->decimal_point << '\n';
  MPI_Finalize();
}
