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

bool InputSockets::Rebind(const std::vector<Interface>& interfaces) {
  listen_revision_ = input_->listen_revision();
  const ListenSpec listen_spec = input_->listen_spec();
  const std::set<Binding> wanted = BindingsFor(listen_spec, listen_, interfaces);
  std::erase_if(sockets_, [&](const auto& entry) { return !wanted.contains(entry.first); });

  incomplete_ = false;
  problem_ = HasAddress(interfaces, listen_)
                 ? ""
                 : fmt::format("waiting for {}, which no interface has; is 'listen' right?",
                               FormatAddress(listen_));
  const std::size_t before = sockets_.size();
  for (const Binding& binding : wanted) {
    if (sockets_.contains(binding)) continue;
    const auto failure = Open(binding, listen_spec.port);
    if (!failure) continue;
    problem_ = fmt::format("cannot listen for {} on {}:{}: {}", input_->name(),
                           FormatAddress(binding.address), listen_spec.port, *failure);
    incomplete_ = true;
    if (binding == MainBinding()) break;
  }
  return sockets_.size() > before;
}

void InputSockets::Send(Bytes bytes, const Ipv4Address& to, std::uint16_t port,
                        const LocalEndpoint& local) const {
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

std::optional<std::string> InputSockets::Open(const Binding& binding, std::uint16_t port) {
  try {
    Descriptor descriptor(udp::Open(binding));
    if (binding.device != 0 && descriptor.get() >= sysconf(_SC_OPEN_MAX) - kReservedDescriptors) {
      return "each multicast group takes an open file for each interface; raise their limit "
             "(ulimit -Hn), or send by unicast";
    }
    udp::Bind(descriptor.get(), binding, port);
    receive_buffer_bytes_ = udp::ReceiveBufferBytes(descriptor.get());
    Socket& socket = sockets_.emplace(binding, Socket{std::move(descriptor), this}).first->second;
    epoll_.Add(socket.descriptor, &socket);
    return std::nullopt;
  } catch (const std::system_error& error) {
    sockets_.erase(binding);
    return error.code().message();
  }
}

}  // namespace dotlight::inputs
