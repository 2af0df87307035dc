#include "ensemble/group.hpp"

#include <mpi.h>

#include <climits>
#include <new>
#include <utility>

#include "core/outcome.hpp"
#include "ensemble/messages.hpp"
#include "ensemble/waiting.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::ensemble {
namespace {

// MPI's default error handler ends the job, so no call here returns an error.

void wait(MPI_Request& request) {
  wait_until([&] {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
}

MPI_Comm communicator_of(const Group& group) { return MPI_Comm_f2c(group.handle()); }

/// What each member says in a round of a collective call.
struct Announcement {
  std::uint64_t size = 0;
  bool leaving = false;
  Fault::Kind fault = Fault::Kind::none;
};

}  // namespace

Fault Fault::of(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const Interrupted& error) {
    return {Kind::interrupted, error.what()};
  } catch (const InputError& error) {
    return {Kind::input, error.what()};
  } catch (const StorageError& error) {
    return {Kind::storage, error.what()};
  } catch (const std::bad_alloc&) {
    return {Kind::failure, out_of_memory};
  } catch (const ResourceError& error) {
    return {Kind::failure, error.what()};
  } catch (const NumericalError& error) {
    return {Kind::failure, error.what()};
  } catch (const std::logic_error& error) {
    return {Kind::error, std::string("a defect in Kluft: ") + error.what()};
  } catch (const std::exception& error) {
    return {Kind::error, error.what()};
  } catch (...) {
    return {Kind::error, "an exception of unknown type"};
  }
}

void Fault::raise() const {
  if (kind == Kind::interrupted) throw Interrupted();
  if (kind == Kind::input) throw InputError(message);
  if (kind == Kind::storage) throw StorageError(message);
  if (kind == Kind::error) throw std::runtime_error(message);
  throw NumericalError(message);
}

Group::Group(int handle) : handle_(handle) {
  MPI_Comm_rank(MPI_Comm_f2c(handle), &rank_);
  MPI_Comm_size(MPI_Comm_f2c(handle), &size_);
}

Group::~Group() {
  if (!handle_) return;
  MPI_Comm communicator = MPI_Comm_f2c(*handle_);
  MPI_Comm_free(&communicator);
}

std::optional<TeamRanks> Group::communicator() {
  if (size_ == 1) return std::nullopt;
  return TeamRanks{handle(), this};
}

// Every collective call is one round of this. A member that leaves the work takes part in one more round and says so,
// which is how the others learn of it whatever call they are in.
std::vector<Bytes> Group::exchange(const Bytes& mine, const std::optional<Fault>& ending) {
  const Announcement own{mine.size(), ending.has_value(), ending ? ending->kind : Fault::Kind::none};
  std::vector<Announcement> all(size_);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, communicator_of(*this), &request);
  wait(request);

  const auto gravest = std::max_element(all.begin(), all.end(), [](auto& a, auto& b) { return a.fault < b.fault; });
  const auto leaving = std::count_if(all.begin(), all.end(), [](auto& member) { return member.leaving; });
  std::vector<int> sizes(size_), offsets(size_);
  std::uint64_t total = 0;
  for (int member = 0; member < size_; ++member) {
    const bool heard = leaving == 0 || member == gravest - all.begin();
    sizes[member] = heard ? static_cast<int>(all[member].size) : 0;
    offsets[member] = static_cast<int>(total);
    total += heard ? all[member].size : 0;
  }
  if (total > INT_MAX) throw NumericalError("the ranks of a team cannot exchange more than 2 GB at once");
  Bytes joined(total, '\0');
  if (total > 0) {
    MPI_Iallgatherv(mine.data(), sizes[rank_], MPI_BYTE, joined.data(), sizes.data(), offsets.data(), MPI_BYTE,
                    communicator_of(*this), &request);
    wait(request);
  }
  if (leaving > 0) {
    const bool out_of_step = leaving < size_ && gravest->fault == Fault::Kind::none;
    ended_ = out_of_step ? Fault{Fault::Kind::error, "the ranks of a team made different collective calls"}
                         : Fault{gravest->fault, joined};
    return {};
  }
  std::vector<Bytes> parts(size_);
  for (int member = 0; member < size_; ++member) parts[member] = joined.substr(offsets[member], sizes[member]);
  return parts;
}

std::vector<Bytes> Group::all_gather(const Bytes& mine) {
  if (size_ == 1) return {mine};
  std::vector<Bytes> parts;
  if (!ended_) parts = exchange(mine, std::nullopt);
  if (ended_) ended_->raise();
  return parts;
}

Bytes Group::broadcast(const Bytes& bytes) { return all_gather(rank_ == 0 ? bytes : Bytes()).front(); }

std::unique_ptr<Group> Group::split(int colour) {
  if (size_ == 1) return std::make_unique<Group>();
  all_gather({});  // MPI_Comm_split would spin while it waits, and for ever if a member has failed
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(communicator_of(*this), colour, rank_, &part);
  return std::make_unique<Group>(MPI_Comm_c2f(part));
}

Fault Group::together(const std::function<void()>& work) {
  Fault own = Fault::of(work);
  if (size_ == 1) return own;
  if (!ended_) exchange(own.message, own);
  return std::exchange(ended_, std::nullopt).value_or(own);
}

void send(const Group& group, int destination, const Bytes& bytes) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, destination, 0, communicator_of(group), &request);
  wait(request);
}

std::optional<Message> try_receive(const Group& group) {
  int found = 0;
  MPI_Message handle = MPI_MESSAGE_NULL;
  MPI_Status status;
  // A probe looks first and reads from the network afterwards, so a second one sees what the first brought in.
  for (int look = 0; look < 2 && found == 0; ++look) {
    MPI_Improbe(MPI_ANY_SOURCE, 0, communicator_of(group), &found, &handle, &status);
  }
  if (found == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, Bytes(size, '\0')};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Imrecv(message.bytes.data(), size, MPI_BYTE, &handle, &request);
  wait(request);
  return message;
}

}  // namespace kluft::ensemble
