#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/descriptor.h"
#include "server/inputs/input.h"
#include "server/inputs/net/epoll.h"
#include "server/inputs/net/interfaces.h"

namespace dotlight::inputs {

class InputSockets;

/// One open socket. Its address is its key in the `Epoll`.
struct Socket {
  Descriptor descriptor;
  InputSockets* owner = nullptr;
  std::uint32_t drops = 0;  ///< The kernel's count of dropped datagrams, as it was last seen.
};

struct BindFailure {
  IpAddress address;
  std::string cause;
};

/// Opens the sockets that `BindingsFor` asks for and `sockets` lacks, adds them to `epoll`, and
/// closes those that are no longer needed. A socket for one interface must leave
/// `reserved_descriptors` free. Returns the last failure. After a failure on the `listen` address
/// itself, no more are tried.
std::optional<BindFailure> RebindSockets(std::map<Binding, Socket>& sockets, Epoll& epoll,
                                         const ListenSpec& listen_spec, const Ipv4Address& listen,
                                         const std::vector<Interface>& interfaces,
                                         int reserved_descriptors = 0);

/// The sockets of one input. They are opened and closed as the network and the input's needs
/// change. One thread at a time may use them.
class InputSockets {
 public:
  /// `epoll` must outlive the sockets.
  InputSockets(const Ipv4Address& listen, Epoll& epoll) : listen_(listen), epoll_(epoll) {}

  void SetInput(Input& input) { input_ = &input; }
  [[nodiscard]] Input& input() const { return *input_; }

  /// Opens the sockets that the input lacks, and closes those that it no longer needs. Returns
  /// whether it opened any.
  bool Rebind(const std::vector<Interface>& interfaces);

  /// Returns whether the input has changed its multicast groups since the last `Rebind`.
  [[nodiscard]] bool outdated() const { return listen_revision_ != input_->listen_revision(); }
  /// Returns whether the last `Rebind` could not open a socket.
  [[nodiscard]] bool incomplete() const { return incomplete_; }
  /// Returns whether the socket on the `listen` address itself is open.
  [[nodiscard]] bool listening() const { return sockets_.contains(MainBinding()); }
  [[nodiscard]] const std::string& problem() const { return problem_; }

  /// Sends a datagram from the socket on the `listen` address.
  void Send(Bytes bytes, const Ipv4Address& to, std::uint16_t port,
            const LocalEndpoint& local) const;

  /// Counts the datagrams that the kernel has dropped on a socket since the last call. The losses
  /// of all sockets in one `batch` count as one picture.
  void CountDrops(Socket& socket, std::uint64_t batch);

  /// Returns the input's status, with what its sockets add.
  [[nodiscard]] InputStatus Status(TimePoint now) const;

 private:
  [[nodiscard]] Binding MainBinding() const { return {IpAddress::FromV4(listen_)}; }

  Ipv4Address listen_;
  Epoll& epoll_;
  Input* input_ = nullptr;
  std::map<Binding, Socket> sockets_;
  std::uint64_t listen_revision_ = 0;
  bool incomplete_ = false;
  std::string problem_;
  std::size_t receive_buffer_bytes_ = 0;
  KernelLoss loss_;
  std::uint64_t batch_of_last_loss_ = 0;
};

}  // namespace dotlight::inputs
