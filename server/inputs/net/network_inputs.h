#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "base/clock.h"
#include "base/priority_mutex.h"
#include "config/config.h"
#include "server/frame/socket_reader.h"
#include "server/frame/source_table.h"
#include "server/inputs/artnet/remote_settings.h"
#include "server/inputs/live_mode.h"
#include "server/inputs/net/datagram_batch.h"
#include "server/inputs/net/input_sockets.h"
#include "server/inputs/status.h"

namespace dotlight::inputs {

namespace artnet {
class Node;
}

/// The storage for the settings that Art-Net consoles make.
struct ArtNetStore {
  artnet::RemoteSettings saved;
  /// Writes the settings to disk, and returns whether that succeeded. It may block, because it is
  /// not called on the thread that reads the sockets.
  std::function<bool(const artnet::RemoteSettings&)> save;
};

/// The configured inputs and their sockets. One thread reads the sockets: the frame thread with
/// source pacing, and otherwise a thread of this class. A second thread does the slow work, which
/// is to follow changes of the network and to save.
class NetworkInputs final : public frame::SocketReader {
 public:
  /// Opens the sockets, but reads none yet. A port that cannot be opened is in the status, and is
  /// tried again. `sources` and `clock` must outlive this object.
  NetworkInputs(config::Config config, frame::SourceTable& sources, const Clock& clock,
                ArtNetStore store);
  ~NetworkInputs() override;

  /// Throws a `std::runtime_error` with a message for the user if a port is not open, unless
  /// `previous` has that port too.
  void RequirePortsAddedTo(const NetworkInputs& previous) const;

  /// Saves what consoles have set, if any of it is unsaved. Any thread may call this.
  void SaveNow();

  /// Goes on with the pictures of the inputs that these replace, and with the datagrams that have
  /// waited. Nothing may be reading the sockets of either.
  void TakeOverFrom(NetworkInputs& previous);

  /// Starts to read the sockets with fixed pacing, and returns null. With source pacing, it returns
  /// the reader for the frame thread, or null if there are no inputs.
  frame::SocketReader* StartReading(config::Pacing pacing);

  /// Stops the thread that `StartReading` has started, if it has started one.
  void StopReading() { reading_thread_ = {}; }

  /// Returns the status of each input. Any thread may call this.
  [[nodiscard]] std::vector<InputStatus> Status() const;

  /// Acts as `artnet::Node::UpdateRdm`. Any thread may call this.
  rdm::SelfTestCommand UpdateRdm(rdm::Health health);

  /// Gives a command to the inputs that WLED's clients stream to. Returns the override that is then
  /// in force. Any thread may call this.
  Override ControlLive(const LiveCommand& command);

  void WakeOn(const Descriptor& eventfd) override { epoll_.AddWakeSource(eventfd); }
  Duration ReadOnce(TimePoint deadline) override;
  [[nodiscard]] bool Readable() const override { return epoll_.Ready(); }

 private:
  /// Adds the input that `make` returns. It is given the function that sends from the input's
  /// sockets.
  void AddInput(const std::function<std::unique_ptr<Input>(Send)>& make);
  void Deliver(const DatagramBatch::Arrival& arrival, TimePoint now, TimePoint epoch);
  void UpdateInputs(TimePoint now);

  // The methods in this group run on the second thread.
  void FollowNetwork(const Descriptor& watch, const std::stop_token& stop);
  /// Lists the interfaces again if `list_interfaces` is set, and rebinds the inputs that need it.
  void RefreshSockets(bool list_interfaces);

  config::Config config_;
  const Clock& clock_;
  ArtNetStore store_;
  Epoll epoll_;  ///< Waits for the inputs' sockets.
  DatagramBatch batch_;
  TimePoint update_at_;   ///< The time at which the inputs next have something to do.
  TimePoint input_time_;  ///< The latest time that an input has been given. It never goes back.

  Epoll network_epoll_;  ///< Waits for a change of the network, or for other slow work.
  TimePoint retry_at_ = TimePoint::max();
  /// Rises whenever the second thread changes the sockets or the inputs.
  std::atomic<std::uint64_t> changes_ = 1;
  std::uint64_t changes_seen_ = 0;

  std::atomic<bool> save_asked_ = false;
  std::mutex save_mutex_;  ///< This mutex is held during a save.

  mutable PriorityMutex mutex_;  ///< Guards the members up to the threads.
  std::vector<Interface> interfaces_;
  std::vector<std::unique_ptr<Input>> inputs_;
  std::list<InputSockets> sockets_;  ///< The sockets of each of `inputs_`.
  artnet::Node* node_ = nullptr;

  std::jthread network_thread_;
  std::jthread reading_thread_;
};

}  // namespace dotlight::inputs
