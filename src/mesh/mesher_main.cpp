// kluft-mesher: loads Gmsh once, and meshes each job in a child of its own. Every job thus starts from the same state,
// and a crash costs that job alone.

#include <fmt/format.h>
#include <gmsh.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <map>
#include <unordered_map>
#include <utility>

#include "core/random.hpp"
#include "mesh/mesher_protocol.hpp"
#include "mesh/sheets_main.hpp"

namespace kluft::mesh {
namespace {

namespace geo = gmsh::model::geo;
using Outcome = MeshReply::Outcome;

class GmshRun {
 public:
  explicit GmshRun(const MeshJob& job) : job_(job), first_inner_(static_cast<int>(job.graph.points.size())) {
    for (const int parts : job.divisions) {
      first_division_.push_back(first_inner_);
      first_inner_ += parts - 1;
    }
    gmsh::option::setNumber("Mesh.Algorithm", job.algorithm);
    gmsh::option::setNumber("Mesh.MeshSizeMax", job.size);
    gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-3);  // lines are straight and evenly divided
    gmsh::option::setNumber("Geometry.AutoCoherence", 0);
    gmsh::option::setNumber("Mesh.Renumber", 0);
  }

  MeshReply run() {
    for (const Tile& tile : job_.tiles) {
      gmsh::model::add("tile");
      node_of_vertex_.clear();
      vertex_of_node_.clear();
      corner_ = job_.graph.points[job_.graph.lines[std::abs(tile.loops[0][0]) - 1].a];
      const int surface = mesh_outline(tile);
      if (!tile.embedded.empty()) embed(tile, surface);
      if (!job_.foci.empty()) grade();
      gmsh::model::mesh::generate(2);
      collect();
      gmsh::model::remove();
    }
    return reply_;
  }

 private:
  void pair_up(std::size_t node, int vertex) {
    if (node >= vertex_of_node_.size()) vertex_of_node_.resize(2 * node + 1, -1);
    vertex_of_node_[node] = vertex;
    node_of_vertex_[vertex] = node;
  }

  // Later versions of Gmsh pass one more argument.
  void grade() {
    gmsh::model::mesh::setSizeCallback([this](int /*dimension*/, int /*tag*/, double x, double y, auto... /*rest*/) {
      return std::min(job_.size, size_near(job_.foci, corner_ + Vec2{x, y}));
    });
  }

  // Numbers an entity's own nodes from `first`, and returns their coordinates.
  std::vector<double> number_nodes(int dimension, int tag, int first) {
    std::vector<std::size_t> nodes;
    std::vector<double> xyz;
    std::vector<double> unused;
    gmsh::model::mesh::getNodes(nodes, xyz, unused, dimension, tag, false, false);
    for (const std::size_t node : nodes) pair_up(node, first++);
    return xyz;
  }

  int mesh_outline(const Tile& tile) {
    std::map<int, int> point_tags;
    const auto add_point = [&](int index) {
      const auto [entry, added] = point_tags.try_emplace(index, static_cast<int>(point_tags.size()) + 1);
      const Vec2 p = job_.graph.points[index] - corner_;
      if (added) geo::addPoint(p.x, p.y, 0, 0, entry->second);
      return entry->second;
    };
    line_of_tag_.clear();
    std::vector<int> loops;
    for (std::vector<int> loop : tile.loops) {
      for (int& side : loop) {
        const int line = line_of_tag_.emplace_back(std::abs(side) - 1);
        const int from = add_point(job_.graph.lines[line].a);
        const int to = add_point(job_.graph.lines[line].b);
        const int tag = geo::addLine(from, to, static_cast<int>(line_of_tag_.size()));
        geo::mesh::setTransfiniteCurve(tag, job_.divisions[line] + 1);
        side = side > 0 ? tag : -tag;
      }
      loops.push_back(geo::addCurveLoop(loop));
    }
    const int surface = geo::addPlaneSurface(loops);
    geo::synchronize();
    gmsh::model::mesh::generate(1);  // for the points' nodes; the curves are meshed again with the surface
    for (const auto& [index, tag] : point_tags) number_nodes(0, tag, index);
    return surface;
  }

  // All lines as one curve that is meshed already. Gmsh takes collinear edges for crossing ones, and then drops an edge
  // or aborts, so it is shown every vertex slightly out of place.
  void embed(const Tile& tile, int surface) {
    std::vector<std::size_t> nodes;
    std::vector<double> xyz;
    std::vector<std::size_t> ends;
    const std::size_t first_node = vertex_of_node_.size();
    const auto node_at = [&](int vertex, Vec2 p) {
      if (!node_of_vertex_.contains(vertex)) {
        pair_up(nodes.emplace_back(first_node + nodes.size()), vertex);
        const Vec2 shown = p - corner_ + job_.jitter * Vec2{random_.uniform(-1, 1), random_.uniform(-1, 1)};
        xyz.insert(xyz.end(), {shown.x, shown.y, 0});
      }
      return node_of_vertex_.at(vertex);
    };
    for (const int index : tile.embedded) {
      const Line& line = job_.graph.lines[index];
      const Segment segment = job_.graph.segment(line);
      const int parts = job_.divisions[index];
      ends.push_back(node_at(line.a, segment.a));
      for (int k = 1; k < parts; ++k) {
        ends.insert(ends.end(), 2, node_at(first_division_[index] + k - 1, segment.at(static_cast<double>(k) / parts)));
      }
      ends.push_back(node_at(line.b, segment.b));
    }
    constexpr int line_type = 1;
    const int curve = gmsh::model::addDiscreteEntity(1);
    gmsh::model::mesh::addNodes(1, curve, nodes, xyz);
    gmsh::model::mesh::addElementsByType(curve, line_type, {}, ends);
    gmsh::model::mesh::embed(1, {curve}, 2, surface);
  }

  void collect() {
    for (int i = 0; i < std::ssize(line_of_tag_); ++i) {
      const int line = line_of_tag_[i];
      const auto divided = std::ssize(number_nodes(1, i + 1, first_division_[line])) / 3;
      if (divided != job_.divisions[line] - 1) throw std::runtime_error("a line was divided anew");
    }
    const std::vector<double> xyz = number_nodes(2, -1, first_inner_ + static_cast<int>(reply_.inner_points.size()));
    for (std::size_t i = 0; i < xyz.size(); i += 3) reply_.inner_points.push_back(corner_ + Vec2{xyz[i], xyz[i + 1]});
    constexpr int triangle_type = 2;
    std::vector<std::size_t> elements;
    std::vector<std::size_t> corners;
    gmsh::model::mesh::getElementsByType(triangle_type, elements, corners);
    for (std::size_t i = 0; i < corners.size(); i += 3) {
      reply_.triangles.push_back(
          {vertex_of_node_.at(corners[i]), vertex_of_node_.at(corners[i + 1]), vertex_of_node_.at(corners[i + 2])});
    }
  }

  const MeshJob& job_;
  int first_inner_;
  std::vector<int> first_division_;
  Vec2 corner_;
  std::unordered_map<int, std::size_t> node_of_vertex_;
  std::vector<int> vertex_of_node_;
  std::vector<int> line_of_tag_;  // from tag 1
  Random random_{0, 0, "jitter"};
  MeshReply reply_;
};

MeshReply mesh_within_limit(const MeshJob& job) {
  const auto seconds = static_cast<rlim_t>(std::ceil(job.time_limit));
  const rlimit cpu{seconds, seconds + 5};
  const rlimit no_core{0, 0};
  std::signal(SIGXCPU, SIG_DFL);
  setrlimit(RLIMIT_CPU, &cpu);
  setrlimit(RLIMIT_CORE, &no_core);
  try {
    return job.sheets.empty() ? GmshRun(job).run() : triangulate_sheets(job.sheets);
  } catch (const std::bad_alloc&) {
    return {Outcome::disturbed, "Gmsh ran out of memory"};
  } catch (const std::exception& error) {
    return {Outcome::failed, fmt::format("{}: {}", job.sheets.empty() ? "Gmsh" : "CGAL", error.what())};
  } catch (...) {
    std::string error;
    gmsh::logger::getLastError(error);
    return {Outcome::failed, "Gmsh: " + error};
  }
}

// Only a crash that the job would cause on any node counts as its failure.
MeshReply obituary(int status) {
  if (!WIFSIGNALED(status)) return {Outcome::failed, "Gmsh exited"};
  const int signal = WTERMSIG(status);
  if (signal == SIGXCPU) return {Outcome::out_of_time, "Gmsh exceeded mesh.time_limit"};
  if (signal == SIGSEGV || signal == SIGABRT || signal == SIGFPE) {
    return {Outcome::failed, fmt::format("Gmsh crashed with signal {}", signal)};
  }
  return {Outcome::disturbed, fmt::format("the mesher was killed by signal {}", signal)};
}

// Of this process and the children that it has waited for.
double cpu_seconds() {
  double seconds = 0;
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (const timeval time : {usage.ru_utime, usage.ru_stime}) {
      seconds += static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    }
  }
  return seconds;
}

Bytes answer(const Bytes& request) {
  std::array<int, 2> ends{};
  Bytes no_child = encode(MeshReply{Outcome::disturbed, "the mesher could not start a process"});
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) return no_child;
  const pid_t child = fork();
  if (child == 0) {
    close(mesher_socket);
    close(ends[0]);
    send_message(ends[1], encode(mesh_within_limit(decode_job(request))));
    _exit(0);
  }
  close(ends[1]);
  const std::optional<Bytes> reply = receive_message(ends[0]);
  close(ends[0]);
  if (child < 0) return no_child;
  int status = 0;
  waitpid(child, &status, 0);
  return reply ? *reply : encode(obituary(status));
}

void serve() {
  double reported = 0;  // s of CPU
  while (const auto request = receive_message(mesher_socket)) {
    const Bytes reply = answer(*request);
    const double used = cpu_seconds();
    ByteWriter seconds;
    seconds.put(used - std::exchange(reported, used));
    send_message(mesher_socket, reply + seconds.bytes());
  }
}

}  // namespace
}  // namespace kluft::mesh

int main(int argc, char** argv) {
  using namespace kluft::mesh;
  if (argc < 2 || std::string_view(argv[1]) != "--serve") {
    std::fputs("kluft-mesher is started by kluft, and is of no use alone.\n", stderr);
    return 2;
  }
  if (argc > 2 && argv[2] != mesher_build()) {
    fmt::print(stderr, "it is of the build {}, and kluft is of {}\n", mesher_build(), argv[2]);
    return 2;
  }
  // A scheduler signals every process of a job. The rank decides when to stop, and this ends when its socket closes.
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) std::signal(signal, SIG_IGN);
  try {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.Verbosity", 1);
    gmsh::option::setNumber("General.NumThreads", 1);
    serve();
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  } catch (...) {
    return 1;
  }
  _exit(0);  // unloading Gmsh's libraries would take longer than a small job
}
