#include "mesh/mesher_protocol.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>

namespace kluft::mesh {
namespace {

// Moves `size` bytes by repeated calls of `step`, which takes the count moved so far.
template <class Step>
bool transfer(int socket, short event, std::size_t size, double patience, Step step) {
  const int milliseconds = patience < 2e6 ? static_cast<int>(1000 * patience) : -1;
  for (std::size_t done = 0; done < size;) {
    pollfd watched{socket, event, 0};
    const int ready = poll(&watched, 1, milliseconds);
    const ssize_t moved = ready > 0 ? step(done) : ready;
    if (moved == 0 || (moved < 0 && errno != EINTR && errno != EAGAIN)) return false;
    if (moved > 0) done += moved;
  }
  return true;
}

bool receive(int socket, void* data, std::size_t size, double patience) {
  return transfer(socket, POLLIN, size, patience,
                  [&](std::size_t done) { return recv(socket, static_cast<char*>(data) + done, size - done, 0); });
}

}  // namespace

Bytes encode(const MeshJob& job) {
  ByteWriter out;
  out.put(job.graph.points);
  out.put(job.graph.lines);
  out.put(job.divisions);
  out.put(job.size);
  out.put(job.jitter);
  out.put(job.algorithm);
  out.put(job.time_limit);
  out.put(job.foci);
  out.put(job.sheets.size());
  for (const Graph& sheet : job.sheets) {
    out.put(sheet.points);
    out.put(sheet.lines);
  }
  for (const Tile& tile : job.tiles) {
    out.put(tile.loops);
    out.put(tile.embedded);
  }
  return out.bytes();
}

MeshJob decode_job(std::string_view bytes) {
  ByteReader in(bytes);
  MeshJob job;
  in.get(job.graph.points);
  in.get(job.graph.lines);
  in.get(job.divisions);
  in.get(job.size);
  in.get(job.jitter);
  in.get(job.algorithm);
  in.get(job.time_limit);
  in.get(job.foci);
  job.sheets.resize(in.get<std::size_t>());
  for (Graph& sheet : job.sheets) {
    in.get(sheet.points);
    in.get(sheet.lines);
  }
  while (!in.done()) {
    Tile& tile = job.tiles.emplace_back();
    in.get(tile.loops);
    in.get(tile.embedded);
  }
  return job;
}

Bytes encode(const MeshReply& reply) {
  ByteWriter out;
  out.put(reply.outcome);
  out.put(reply.reason);
  out.put(reply.inner_points);
  out.put(reply.triangles);
  return out.bytes();
}

MeshReply decode_reply(std::string_view bytes) {
  ByteReader in(bytes);
  MeshReply reply;
  in.get(reply.outcome);
  in.get(reply.reason);
  in.get(reply.inner_points);
  in.get(reply.triangles);
  if (!in.done()) in.get(reply.seconds);
  return reply;
}

bool send_message(int socket, const Bytes& message, double patience) {
  ByteWriter out;
  out.put(message);
  const Bytes& framed = out.bytes();
  return transfer(socket, POLLOUT, framed.size(), patience, [&](std::size_t done) {
    return send(socket, framed.data() + done, framed.size() - done, MSG_NOSIGNAL | MSG_DONTWAIT);
  });
}

std::optional<Bytes> receive_message(int socket, double patience) {
  std::uint64_t size = 0;
  if (!receive(socket, &size, sizeof size, patience)) return std::nullopt;
  Bytes message(size, '\0');
  if (!receive(socket, message.data(), size, patience)) return std::nullopt;
  return message;
}

}  // namespace kluft::mesh
