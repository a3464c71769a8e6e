#include "server/inputs/net/network_inputs.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <map>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "server/inputs/artnet/node.h"
#include "server/inputs/ddp/receiver.h"
#include "server/inputs/net/epoll.h"
#include "server/inputs/net/udp.h"
#include "server/inputs/sacn/receiver.h"

namespace dotlight::inputs {
namespace {

/// A batch ends at either of these two limits, so that a flood of datagrams cannot delay frames.
constexpr std::size_t kBatchBytes = std::size_t{2} * 1024 * 1024;
constexpr std::size_t kBatchDatagrams = 4096;
constexpr std::chrono::seconds kRetryInterval{2};
/// Multicast sockets must leave this many descriptors free for the API and for files.
constexpr int kReservedDescriptors = 256;

struct Socket {
  Descriptor descriptor;
  Input* input;
};

/// An input and its sockets.
struct Endpoint {
  std::unique_ptr<Input> input;
  std::map<Binding, Socket> sockets;
  std::uint64_t listen_revision = 0;
  std::string problem;
};

enum class SaveResult : std::uint8_t { kNone, kDone, kFailed };

struct Arrival {
  Input* input;
  udp::Received received;
  std::size_t index;  ///< Its position in the batch, which orders equal timestamps.
};

}  // namespace

class NetworkInputs::Impl {
 public:
  Impl(config::Config config, frame::SourceTable& sources, const Clock& clock, ArtNetStore store)
      : config_(std::move(config)),
        listen_(config_.listen),
        clock_(clock),
        store_(std::move(store)) {
    if (config_.artnet) {
      Endpoint& endpoint = endpoints_.emplace_back();
      auto node = std::make_unique<artnet::Node>(
          config_, *config_.artnet, store_.saved, sources, SendFrom(endpoint),
          [this](const artnet::RemoteSettings& remote) { Save(remote); });
      node_ = node.get();
      endpoint.input = std::move(node);
    }
    if (config_.sacn)
      endpoints_.emplace_back().input =
          std::make_unique<sacn::Receiver>(config_, *config_.sacn, sources);
    if (config_.ddp) {
      Endpoint& endpoint = endpoints_.emplace_back();
      endpoint.input =
          std::make_unique<ddp::Receiver>(config_, *config_.ddp, sources, SendFrom(endpoint));
    }
    if (endpoints_.empty()) return;

    network_watch_ = std::make_unique<Descriptor>(udp::OpenNetworkWatch());
    epoll_.Add(*network_watch_, nullptr);
    RefreshInterfaces();
    for (const Endpoint& endpoint : endpoints_) {
      if (!endpoint.sockets.contains(MainBinding())) throw std::runtime_error(endpoint.problem);
    }
    thread_ = std::jthread([this](const std::stop_token& stop) {
      pthread_setname_np(pthread_self(), "inputs");
      const std::stop_callback wake(stop, [this] { epoll_.Wake(); });
      for (TimePoint next = clock_.Now(); !stop.stop_requested();) {
        ReadBatch(next - clock_.Now());
        next = RunBatch();
      }
    });
  }

  void StopListening() {
    thread_ = {};
    network_watch_.reset();
    for (Endpoint& endpoint : endpoints_) endpoint.sockets.clear();
  }

  std::vector<InputStatus> Status() {
    const std::scoped_lock lock(mutex_);
    std::vector<InputStatus> status;
    for (const Endpoint& endpoint : endpoints_) {
      status.emplace_back(endpoint.input->Status(clock_.Now())).problem = endpoint.problem;
    }
    return status;
  }

 private:
  /// Waits for the first datagram, then reads the sockets in turn, so that a flood on one socket
  /// cannot starve the others.
  void ReadBatch(Duration timeout) {
    for (auto ready = epoll_.Wait(timeout); !ready.empty(); ready = epoll_.Wait({})) {
      for (const void* key : ready) {
        if (batch_.size() >= kBatchDatagrams ||
            batch_bytes_ + udp::Reader::kMaxBytesPerRead > kBatchBytes)
          return;
        if (key != nullptr) {
          Read(*static_cast<const Socket*>(key));
        } else {
          // All interfaces are listed again, so the content of the message does not matter, and
          // neither does a lost message.
          udp::Discard(network_watch_->get());
          network_changed_ = true;
        }
      }
    }
  }

  void Read(const Socket& socket) {
    for (udp::Received received : reader_.Read(socket.descriptor.get())) {
      const auto kept = std::span(*buffer_).subspan(batch_bytes_, received.bytes.size());
      std::ranges::copy(std::exchange(received.bytes, kept), kept.begin());
      batch_.push_back({socket.input, received, batch_.size()});
      batch_bytes_ += kept.size();
    }
  }

  // Passes the batch to the inputs, and returns the time at which it must next be called. Datagrams
  // from different sockets are first sorted by arrival time, so that a sync never overtakes its
  // levels, and the universes of one frame never overtake those of the frame before.
  TimePoint RunBatch() {
    std::ranges::sort(
        batch_, {}, [](const Arrival& each) { return std::pair(each.received.stamp, each.index); });

    const std::scoped_lock lock(mutex_);
    const TimePoint now = clock_.Now();
    if (save_result_ != SaveResult::kNone)
      node_->OnSaveFinished(save_result_.exchange(SaveResult::kNone) == SaveResult::kDone);
    if (network_changed_ || now >= retry_at_) RefreshInterfaces();
    for (const auto& [input, received, index] : batch_) {
      const Ipv4Address& local_address = listen_ == kAnyAddress ? received.local : listen_;
      input->Receive(
          {received.bytes, received.from, received.port,
           FindLocalEndpoint(interfaces_, received.interface, local_address), received.broadcast},
          now);
    }
    batch_.clear();
    batch_bytes_ = 0;

    TimePoint next = TimePoint::max();
    for (Endpoint& endpoint : endpoints_) {
      next = std::min(next, endpoint.input->Update(now));
      if (endpoint.listen_revision != endpoint.input->listen_revision()) Rebind(endpoint);
    }
    return std::min(next, retry_at_);
  }

  void RefreshInterfaces() {
    network_changed_ = false;
    retry_at_ = TimePoint::max();
    const std::set<unsigned> before = ConnectedInterfaces();
    try {
      interfaces_ = ListInterfaces();
    } catch (const std::system_error&) {
      retry_at_ = clock_.Now() + kRetryInterval;
    }
    const bool plugged_in = !std::ranges::includes(before, ConnectedInterfaces());
    for (Endpoint& endpoint : endpoints_) {
      if (Rebind(endpoint) || plugged_in) endpoint.input->NetworkChanged(clock_.Now());
    }
  }

  [[nodiscard]] std::set<unsigned> ConnectedInterfaces() const {
    std::set<unsigned> indices;
    for (const Interface& interface : interfaces_) {
      if (interface.connected) indices.insert(interface.index);
    }
    return indices;
  }

  /// Opens the sockets that an input lacks, and closes those that it no longer needs. Returns
  /// whether it opened any.
  bool Rebind(Endpoint& endpoint) {
    endpoint.listen_revision = endpoint.input->listen_revision();
    const ListenSpec listen_spec = endpoint.input->listen_spec();
    const std::set<Binding> wanted = BindingsFor(listen_spec, listen_, interfaces_);
    std::erase_if(endpoint.sockets,
                  [&](const auto& entry) { return !wanted.contains(entry.first); });

    endpoint.problem =
        HasAddress(interfaces_, listen_)
            ? ""
            : fmt::format("waiting for {}, which no interface has; is 'listen' right?",
                          FormatAddress(listen_));
    const std::size_t before = endpoint.sockets.size();
    for (const Binding& binding : wanted) {
      if (endpoint.sockets.contains(binding)) continue;
      const auto failure = Open(endpoint, binding, listen_spec.port);
      if (!failure) continue;
      endpoint.problem = fmt::format("cannot listen for {} on {}:{}: {}", endpoint.input->name(),
                                     FormatAddress(binding.address), listen_spec.port, *failure);
      retry_at_ = std::min(retry_at_, clock_.Now() + kRetryInterval);
      if (binding == MainBinding()) break;
    }
    return endpoint.sockets.size() > before;
  }

  /// Opens one socket. Returns the cause if that fails.
  std::optional<std::string> Open(Endpoint& endpoint, const Binding& binding, std::uint16_t port) {
    try {
      Descriptor descriptor(udp::Open(binding));
      if (binding.device != 0 && descriptor.get() >= sysconf(_SC_OPEN_MAX) - kReservedDescriptors) {
        return "each multicast group takes an open file for each interface; raise their limit "
               "(ulimit -Hn), or send by unicast";
      }
      udp::Bind(descriptor.get(), binding, port);
      Socket& socket =
          endpoint.sockets.emplace(binding, Socket{std::move(descriptor), endpoint.input.get()})
              .first->second;
      epoll_.Add(socket.descriptor, &socket);
      return std::nullopt;
    } catch (const std::system_error& error) {
      endpoint.sockets.erase(binding);
      return error.code().message();
    }
  }

  [[nodiscard]] Binding MainBinding() const { return {IpAddress::FromV4(listen_)}; }

  Send SendFrom(Endpoint& endpoint) {
    return [this, &endpoint](Bytes bytes, const Ipv4Address& to, std::uint16_t port,
                             const LocalEndpoint& local) {
      udp::Send(endpoint.sockets.at(MainBinding()).descriptor.get(), bytes, to, port,
                local.address);
    };
  }

  void Save(const artnet::RemoteSettings& remote) {
    saver_ = std::jthread([this, remote] {
      save_result_ = store_.save(remote) ? SaveResult::kDone : SaveResult::kFailed;
      epoll_.Wake();
    });
  }

  config::Config config_;
  Ipv4Address listen_;
  const Clock& clock_;
  ArtNetStore store_;
  Epoll epoll_;
  udp::Reader reader_;

  std::unique_ptr<Descriptor> network_watch_;
  bool network_changed_ = false;
  TimePoint retry_at_ = TimePoint::max();
  std::vector<Interface> interfaces_;

  /// The bytes of the batch. The buffer's pages use no memory until a batch reaches them.
  std::unique_ptr<std::array<std::uint8_t, kBatchBytes>> buffer_ =
      std::make_unique_for_overwrite<std::array<std::uint8_t, kBatchBytes>>();
  std::size_t batch_bytes_ = 0;
  std::vector<Arrival> batch_;

  std::mutex mutex_;  ///< Guards what `Status` reads of the endpoints.
  std::list<Endpoint> endpoints_;
  artnet::Node* node_ = nullptr;
  std::atomic<SaveResult> save_result_ = SaveResult::kNone;
  std::jthread saver_;
  std::jthread thread_;
};

NetworkInputs::NetworkInputs(const config::Config& config, frame::SourceTable& sources,
                             const Clock& clock, ArtNetStore store)
    : impl_(std::make_unique<Impl>(config, sources, clock, std::move(store))) {}

NetworkInputs::~NetworkInputs() = default;

void NetworkInputs::StopListening() { impl_->StopListening(); }

std::vector<InputStatus> NetworkInputs::Status() const { return impl_->Status(); }

}  // namespace dotlight::inputs
