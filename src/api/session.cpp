#include "kluft/app/session.hpp"

#include "api/locale.hpp"
#include "cli/program.hpp"
#include "ensemble/session.hpp"
#include "linalg/runtime.hpp"
#include "mesh/mesher.hpp"
#include "study/versions.hpp"

namespace kluft {

std::string version() { return study::versions().at("kluft"); }

struct Session::State {
  explicit State(std::optional<int> handle) {
    const api::PlainLocale locale;
    cli::prepare_process();
    mesh::start_mesher();
    ranks = std::make_unique<ensemble::Session>(true, handle);
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { linalg::finalize(); }

  std::unique_ptr<ensemble::Session> ranks;
};

Session::Session() : state_(std::make_unique<State>(std::nullopt)) {}

Session::Session(Communicator ranks) : state_(std::make_unique<State>(ranks.handle)) {}

Session::~Session() = default;

Reply Session::run(const std::vector<std::string>& arguments) {
  const api::PlainLocale locale;
  ensemble::Group& world = state_->ranks->world();
  const auto read = [&] {
    cli::CommandLine line = cli::parse_command_line(arguments, cli::commands());
    line.invocation.embedded = true;
    return line;
  };
  const study::Summary summary = cli::execute(read, world);
  return {static_cast<int>(summary.status), world.broadcast(summary.json.dump())};
}

}  // namespace kluft
