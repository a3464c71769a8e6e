#include "server/inputs/network_inputs.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <bit>
#include <list>
#include <stdexcept>
#include <thread>

#include "config/load.h"
#include "server/inputs/artnet/artnet.h"
#include "server/inputs/interfaces.h"
#include "server/inputs/sacn/sacn.h"

namespace dotlight::inputs {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;
using config::Ipv4Address;

constexpr Ipv4Address kLimitedBroadcast{255, 255, 255, 255};

/// A frame comes as one burst. The kernel caps this at net.core.rmem_max.
constexpr int kReceiveBufferBytes = 2 * 1024 * 1024;

/// The most packets read before the receivers are flushed, so that a flood cannot hold frames up.
constexpr int kMaxBatch = 1024;

/// net.ipv4.igmp_max_memberships, by default. It counts per socket.
constexpr std::size_t kJoinsPerSocket = 20;

struct Listener {
  udp::socket socket;
  DmxReceiver& receiver;
  udp::endpoint sender;
  std::array<std::uint8_t, 1500> buffer{};  ///< Longer datagrams lose bytes that mean nothing.
};

template <typename T>
void SetOption(udp::socket& socket, int level, int name, const T& value) {
  if (setsockopt(socket.native_handle(), level, name, &value, sizeof value) != 0) {
    throw boost::system::system_error(errno, boost::system::system_category());
  }
}

}  // namespace

/// No socket is bound to 0.0.0.0 unless `listen` is. A socket bound to one address hears neither
/// broadcast nor multicast, so those get sockets of their own, held to the same interface.
class NetworkInputs::Impl {
 public:
  Impl(const config::Config& config, engine::SourceTable& sources, const hal::Clock& clock)
      : config_(config), sources_(sources), clock_(clock) {
    if (config.artnet) Add(kArtNet, *config.artnet, &Impl::HearBroadcast);
    if (config.sacn) Add(kSacn, *config.sacn, &Impl::HearMulticast);
    for (Listener& listener : listeners_) Read(listener);
    thread_ = std::jthread([this](const std::stop_token& stop) {
      const std::stop_callback wake(stop, [this] { io_.stop(); });
      while (io_.run_one() > 0) {
        for (int read = 1; read < kMaxBatch && io_.poll_one() > 0;) ++read;
        for (DmxReceiver& receiver : receivers_) receiver.Flush(clock_.Now());
      }
    });
  }

  [[nodiscard]] const std::list<DmxReceiver>& receivers() const { return receivers_; }

 private:
  void Add(const DmxProtocol& protocol, const config::DmxInput& settings,
           void (Impl::*hear_more)(DmxReceiver&)) {
    DmxReceiver& receiver =
        receivers_.emplace_back(protocol, settings, config_.canvas, sources_.Open(protocol.name));
    try {
      Bind(receiver, config_.listen, protocol.port);
      (this->*hear_more)(receiver);
    } catch (const boost::system::system_error& error) {
      const bool foreign = error.code() == boost::system::errc::address_not_available;
      throw std::runtime_error(
          fmt::format("cannot listen for {} on {}:{}: {}{}", protocol.name,
                      config::FormatAddress(config_.listen), protocol.port, error.code().message(),
                      foreign ? ". 'listen' must be an address of this machine." : ""));
    }
  }

  void HearBroadcast(DmxReceiver& receiver) {
    if (config_.listen == kAnyAddress) return;
    for (const Interface& interface : InterfacesFor(config_.listen)) {
      for (const Ipv4Address& address : {interface.broadcast, kLimitedBroadcast}) {
        if (address == config_.listen) continue;  // A subnet of one address has no broadcast.
        SetOption(Bind(receiver, address, kArtNet.port), SOL_SOCKET, SO_BINDTOIFINDEX,
                  interface.index);
      }
    }
  }

  void HearMulticast(DmxReceiver& receiver) {
    const std::vector<Interface> interfaces = InterfacesFor(config_.listen);
    const InputStatus patch = receiver.Status();
    for (unsigned universe = patch.first_universe; universe <= patch.last_universe; ++universe) {
      udp::socket* socket = nullptr;
      for (std::size_t i = 0; i < interfaces.size(); ++i) {
        if (i % kJoinsPerSocket == 0) socket = &Bind(receiver, SacnGroup(universe), kSacn.port);
        ip_mreqn join{};
        join.imr_multiaddr = std::bit_cast<in_addr>(SacnGroup(universe));
        join.imr_ifindex = static_cast<int>(interfaces[i].index);
        SetOption(*socket, IPPROTO_IP, IP_ADD_MEMBERSHIP, join);
      }
    }
  }

  udp::socket& Bind(DmxReceiver& receiver, const Ipv4Address& address, std::uint16_t port) {
    listeners_.push_back(
        {.socket = udp::socket(io_, udp::v4()), .receiver = receiver, .sender = {}});
    udp::socket& socket = listeners_.back().socket;
    // Lighting programs on one host share these ports.
    socket.set_option(udp::socket::reuse_address(true));
    socket.set_option(udp::socket::receive_buffer_size(kReceiveBufferBytes));
    // Only this socket's own groups, so that each packet is heard once.
    SetOption(socket, IPPROTO_IP, IP_MULTICAST_ALL, 0);
    socket.bind({asio::ip::address_v4(address), port});
    return socket;
  }

  void Read(Listener& listener) {
    listener.socket.async_receive_from(
        asio::buffer(listener.buffer), listener.sender,
        [this, &listener](boost::system::error_code error, std::size_t size) {
          if (!error) {
            listener.receiver.Receive(std::span(listener.buffer).first(size),
                                      listener.sender.address().to_v4().to_bytes(), clock_.Now());
          }
          Read(listener);
        });
  }

  const config::Config& config_;
  engine::SourceTable& sources_;
  const hal::Clock& clock_;
  asio::io_context io_{1};
  std::list<DmxReceiver> receivers_;
  std::list<Listener> listeners_;
  std::jthread thread_;
};

NetworkInputs::NetworkInputs(const config::Config& config, engine::SourceTable& sources,
                             const hal::Clock& clock)
    : impl_(std::make_unique<Impl>(config, sources, clock)) {}

NetworkInputs::~NetworkInputs() = default;

std::vector<InputStatus> NetworkInputs::Status() const {
  std::vector<InputStatus> status;
  for (const DmxReceiver& receiver : impl_->receivers()) status.push_back(receiver.Status());
  return status;
}

}  // namespace dotlight::inputs
