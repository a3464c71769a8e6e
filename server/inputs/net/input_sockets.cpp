#include "server/inputs/net/input_sockets.h"

#include <fmt/core.h>
#include <unistd.h>

#include <set>
#include <system_error>
#include <utility>

#include "server/inputs/net/udp.h"

namespace dotlight::inputs {
namespace {

/// Multicast sockets must leave this many descriptors free for the API and for files.
constexpr int kReservedDescriptors = 256;

}  // namespace

std::optional<BindFailure> RebindSockets(std::map<Binding, Socket>& sockets, Epoll& epoll,
                                         const ListenSpec& listen_spec, const Ipv4Address& listen,
                                         const std::vector<Interface>& interfaces,
                                         int reserved_descriptors) {
  const std::set<Binding> wanted = BindingsFor(listen_spec, listen, interfaces);
  std::erase_if(sockets, [&](const auto& entry) { return !wanted.contains(entry.first); });
  std::optional<BindFailure> failure;
  for (const Binding& binding : wanted) {
    if (sockets.contains(binding)) continue;
    try {
      Descriptor descriptor(udp::Open(binding));
      if (binding.device != 0 && descriptor.get() >= sysconf(_SC_OPEN_MAX) - reserved_descriptors) {
        failure = {binding.address,
                   "each multicast group takes an open file for each interface; raise their limit "
                   "(ulimit -Hn), or send by unicast"};
        continue;
      }
      udp::Bind(descriptor.get(), binding, listen_spec.port);
      Socket& socket = sockets.emplace(binding, Socket{std::move(descriptor)}).first->second;
      epoll.Add(socket.descriptor, &socket);
    } catch (const std::system_error& error) {
      sockets.erase(binding);
      failure = {binding.address, error.code().message()};
      if (binding == Binding{IpAddress::FromV4(listen)}) break;
    }
  }
  return failure;
}

bool InputSockets::Rebind(const std::vector<Interface>& interfaces) {
  listen_revision_ = input_->listen_revision();
  const ListenSpec listen_spec = input_->listen_spec();
  const auto failure =
      RebindSockets(sockets_, epoll_, listen_spec, listen_, interfaces, kReservedDescriptors);
  incomplete_ = failure.has_value();
  problem_ = HasAddress(interfaces, listen_)
                 ? ""
                 : fmt::format("waiting for {}, which no interface has; is 'listen' right?",
                               FormatAddress(listen_));
  if (failure) {
    problem_ = fmt::format("cannot listen for {} on {}:{}: {}", input_->name(),
                           FormatAddress(failure->address), listen_spec.port, failure->cause);
  }
  bool opened = false;
  for (auto& [binding, socket] : sockets_) {
    if (std::exchange(socket.owner, this) != nullptr) continue;
    receive_buffer_bytes_ = udp::ReceiveBufferBytes(socket.descriptor.get());
    opened = true;
  }
  return opened;
}

void InputSockets::Send(Bytes bytes, const Ipv4Address& to, std::uint16_t port,
                        const LocalEndpoint& local) const {
  if (listening())
    udp::Send(sockets_.at(MainBinding()).descriptor.get(), bytes, to, port, local.address);
}

void InputSockets::CountDrops(Socket& socket, std::uint64_t batch) {
  const std::uint32_t drops = udp::DroppedDatagrams(socket.descriptor.get());
  // The kernel's count wraps around, and so does this subtraction.
  const std::uint32_t lost = drops - std::exchange(socket.drops, drops);
  if (lost == 0) return;
  loss_.datagrams += lost;
  if (std::exchange(batch_of_last_loss_, batch) != batch) ++loss_.frames;
}

InputStatus InputSockets::Status(TimePoint now) const {
  InputStatus status = input_->Status(now);
  status.problem = problem_;
  status.kernel_loss = loss_;
  status.receive_buffer_bytes = receive_buffer_bytes_;
  return status;
}

}  // namespace dotlight::inputs
