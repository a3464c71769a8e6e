#include "server/inputs/net/network_inputs.h"

#include <algorithm>
#include <mutex>
#include <set>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "server/inputs/artnet/node.h"
#include "server/inputs/ddp/receiver.h"
#include "server/inputs/net/udp.h"
#include "server/inputs/sacn/receiver.h"
#include "server/inputs/wled/receiver.h"

namespace dotlight::inputs {
namespace {

constexpr std::chrono::seconds kRetryInterval{2};
/// The least time between two saves of what consoles have set, so that none can wear the card out.
constexpr std::chrono::seconds kSaveInterval{1};

/// The most batches that are read at a reload. The limit keeps a flood from holding the reload up.
constexpr int kMaxTakeOverBatches = 64;

/// A datagram that seems older than this got its timestamp before a step of the system clock.
constexpr std::chrono::seconds kMaxDatagramAge{1};

/// Returns the most datagrams in a batch. Three whole frames of every input fit, with room to spare
/// for other traffic. A small light thus gets short batches, which keeps a flood from delaying its
/// frames.
std::size_t BatchLimit(const config::Config& config) {
  const auto universes = [](const auto& input) { return input ? input->Universes().size() : 0; };
  return 256 + 3 * (universes(config.artnet) + universes(config.sacn) + universes(config.ddp) +
                    universes(config.wled));
}

std::set<unsigned> ConnectedIndices(const std::vector<Interface>& interfaces) {
  std::set<unsigned> indices;
  for (const Interface& interface : interfaces) {
    if (interface.connected) indices.insert(interface.index);
  }
  return indices;
}

}  // namespace

NetworkInputs::NetworkInputs(config::Config config, frame::SourceTable& sources, const Clock& clock,
                             ArtNetStore store)
    : config_(std::move(config)),
      clock_(clock),
      store_(std::move(store)),
      batch_(BatchLimit(config_)) {
  if (config_.artnet) {
    AddInput([&](Send send) {
      auto node = std::make_unique<artnet::Node>(config_, *config_.artnet, store_.saved, sources,
                                                 std::move(send),
                                                 [this](const artnet::RemoteSettings& /*remote*/) {
                                                   save_asked_ = true;
                                                   network_epoll_.Wake();
                                                 });
      node_ = node.get();
      return node;
    });
  }
  if (config_.sacn) {
    AddInput([&](const Send& /*send*/) {
      return std::make_unique<sacn::Receiver>(config_, *config_.sacn, sources);
    });
  }
  if (config_.ddp) {
    AddInput([&](Send send) {
      return std::make_unique<ddp::Receiver>(config_, *config_.ddp, sources, std::move(send));
    });
  }
  if (config_.wled) {
    AddInput([&](const Send& /*send*/) {
      return std::make_unique<wled::Receiver>(config_, *config_.wled, sources);
    });
  }
  if (inputs_.empty()) return;

  Descriptor watch(udp::OpenNetworkWatch());
  network_epoll_.Add(watch, this);
  RefreshSockets(true);
  network_thread_ = std::jthread([this, owned = std::move(watch)](const std::stop_token& stop) {
    FollowNetwork(owned, stop);
  });
}

NetworkInputs::~NetworkInputs() {
  reading_thread_ = {};
  network_thread_ = {};
  SaveNow();
}

void NetworkInputs::RequirePortsAddedTo(const NetworkInputs& previous) const {
  const std::scoped_lock lock(mutex_, previous.mutex_);
  for (const InputSockets& sockets : sockets_) {
    const auto same_port = [&](const InputSockets& old) {
      return old.input().listen_spec().port == sockets.input().listen_spec().port;
    };
    if (!sockets.listening() && (config_.listen != previous.config_.listen ||
                                 std::ranges::none_of(previous.sockets_, same_port)))
      throw std::runtime_error(sockets.problem());
  }
}

// The new sockets have queued datagrams since they were opened, and the old ones may have shown
// newer copies of those. So the queues are emptied here, before any frame is drawn from them.
void NetworkInputs::TakeOverFrom(NetworkInputs& previous) {
  previous.ReadOnce({});
  {
    const std::scoped_lock lock(mutex_, previous.mutex_);
    for (const auto& input : inputs_) {
      for (const auto& old : previous.inputs_) {
        if (old->name() == input->name()) input->levels().TakeOverFrom(old->levels(), clock_.Now());
      }
    }
  }
  // Without WLED's clients, nothing could end a hold or an override that they have left.
  if (previous.config_.wled && !config_.wled) ControlLive({false, Override::kNone});
  for (int batch = 0; batch < kMaxTakeOverBatches && Readable(); ++batch) ReadOnce({});
}

frame::SocketReader* NetworkInputs::StartReading(config::Pacing pacing) {
  if (inputs_.empty()) return nullptr;
  if (pacing == config::Pacing::kSource) return this;
  reading_thread_ = std::jthread([this](const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "inputs");
    const std::stop_callback wake(stop, [this] { epoll_.Wake(); });
    while (!stop.stop_requested()) ReadOnce(TimePoint::max());
  });
  return nullptr;
}

std::vector<InputStatus> NetworkInputs::Status() const {
  const std::scoped_lock lock(mutex_);
  std::vector<InputStatus> status;
  status.reserve(sockets_.size());
  for (const InputSockets& sockets : sockets_) status.push_back(sockets.Status(clock_.Now()));
  return status;
}

rdm::SelfTestCommand NetworkInputs::UpdateRdm(rdm::Health health) {
  const std::scoped_lock lock(mutex_);
  return node_ != nullptr ? node_->UpdateRdm(std::move(health)) : rdm::SelfTestCommand::kNone;
}

Override NetworkInputs::ControlLive(const LiveCommand& command) {
  const std::scoped_lock lock(mutex_);
  Override result = Override::kNone;
  for (const auto& input : inputs_) {
    if (config::HasOffsets(input->name()))
      result = std::max(result, input->levels().Control(command, clock_.Now()));
  }
  return result;
}

Duration NetworkInputs::ReadOnce(TimePoint deadline) {
  auto ready = epoll_.Wait(std::min(deadline, update_at_) - clock_.Now());
  const TimePoint woken_at = clock_.Now();
  if (ready.empty() && woken_at < update_at_ && changes_ == changes_seen_) return {};

  const std::scoped_lock lock(mutex_);
  // A socket that was reported as ready may have been closed since.
  if (std::exchange(changes_seen_, changes_) != changes_) ready = epoll_.Wait({});
  const auto arrivals = batch_.Read(epoll_, ready);
  const TimePoint now = clock_.Now();
  const TimePoint epoch = clock_.Epoch();
  for (const DatagramBatch::Arrival& arrival : arrivals) Deliver(arrival, now, epoch);
  UpdateInputs(now);
  return clock_.Now() - woken_at;
}

void NetworkInputs::AddInput(const std::function<std::unique_ptr<Input>(Send)>& make) {
  InputSockets& sockets = sockets_.emplace_back(config_.listen, epoll_);
  sockets.SetInput(*inputs_.emplace_back(make(std::bind_front(&InputSockets::Send, &sockets))));
}

// A datagram may have waited while a frame was written. The inputs find the end of a sender's frame
// by the pauses between datagrams, so they are given the time at which the kernel received each
// one.
void NetworkInputs::Deliver(const DatagramBatch::Arrival& arrival, TimePoint now, TimePoint epoch) {
  const udp::Received& received = arrival.received;
  const TimePoint stamp = epoch + received.stamp;
  input_time_ = now - stamp > kMaxDatagramAge ? now : std::clamp(stamp, input_time_, now);
  const Ipv4Address& local_address =
      config_.listen == kAnyAddress ? received.local : config_.listen;
  arrival.input->Receive(
      {received.bytes, received.from, received.port,
       FindLocalEndpoint(interfaces_, received.interface, local_address), received.broadcast},
      input_time_);
}

void NetworkInputs::UpdateInputs(TimePoint now) {
  input_time_ = now;
  update_at_ = TimePoint::max();
  for (const InputSockets& sockets : sockets_) {
    update_at_ = std::min(update_at_, sockets.input().Update(now));
    if (sockets.outdated()) network_epoll_.Wake();
  }
}

void NetworkInputs::FollowNetwork(const Descriptor& watch, const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "network");
  const std::stop_callback wake(stop, [this] { network_epoll_.Wake(); });
  TimePoint may_save_at;
  while (!stop.stop_requested()) {
    // All interfaces are listed again, so the content of a message does not matter, and neither
    // does a lost message.
    bool changed = false;
    const TimePoint wake_at = std::min(retry_at_, save_asked_ ? may_save_at : TimePoint::max());
    for (auto ready = network_epoll_.Wait(wake_at - clock_.Now()); !ready.empty();
         ready = network_epoll_.Wait({})) {
      udp::Discard(watch.get());
      changed = true;
    }
    RefreshSockets(changed || clock_.Now() >= retry_at_);
    if (save_asked_ && clock_.Now() >= may_save_at) {
      SaveNow();
      may_save_at = clock_.Now() + kSaveInterval;
    }
    epoll_.Wake();
  }
}

void NetworkInputs::RefreshSockets(bool list_interfaces) {
  std::optional<std::vector<Interface>> listed;
  if (list_interfaces) {
    retry_at_ = TimePoint::max();
    try {
      listed = ListInterfaces();
    } catch (const std::system_error&) {
      retry_at_ = clock_.Now() + kRetryInterval;
    }
  }

  const std::scoped_lock lock(mutex_);
  ++changes_;
  const bool plugged_in =
      listed && !std::ranges::includes(ConnectedIndices(interfaces_), ConnectedIndices(*listed));
  if (listed) interfaces_ = std::move(*listed);
  for (InputSockets& sockets : sockets_) {
    if (!list_interfaces && !sockets.outdated()) continue;
    const bool opened = sockets.Rebind(interfaces_);
    if (list_interfaces && (opened || plugged_in)) sockets.input().NetworkChanged(clock_.Now());
    if (sockets.incomplete()) retry_at_ = std::min(retry_at_, clock_.Now() + kRetryInterval);
  }
}

void NetworkInputs::SaveNow() {
  const std::scoped_lock saving(save_mutex_);
  std::unique_lock lock(mutex_);
  if (node_ == nullptr || (!save_asked_.exchange(false) && !node_->has_unsaved())) return;
  const artnet::RemoteSettings settings = node_->BeginSave();
  lock.unlock();
  const bool saved = store_.save(settings);
  lock.lock();
  node_->OnSaveFinished(saved);
  ++changes_;
}

}  // namespace dotlight::inputs
