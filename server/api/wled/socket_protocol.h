#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "server/api/http/websocket_protocol.h"
#include "server/api/wled/device.h"

namespace dotlight::api::wled {

/// Handles the messages of one of WLED's WebSockets. Its methods are those of `WebSocketProtocol`,
/// and it too queues nothing for a slow client.
class SocketProtocol {
 public:
  using Message = WebSocketProtocol::Message;

  struct Call {
    google::protobuf::Struct state;

    /// Returns the method of the API whose threads the call may use.
    static std::string_view method() { return "SetScene"; }
  };

  /// `address` is the one at which the client has reached the light.
  SocketProtocol(Device& device, std::string address, std::function<void()> wake);

  std::optional<Call> OnMessage(const Message& message);
  [[nodiscard]] std::string RunCall(const Call& call) const;
  void SetResult(std::string result) { result_ = std::move(result); }
  [[nodiscard]] bool has_result() const { return !result_.empty(); }

  std::optional<Message> NextMessage(TimePoint now);
  [[nodiscard]] TimePoint due() const { return changed_ ? TimePoint() : preview_due_; }

  void End() { on_change_.reset(); }

 private:
  [[nodiscard]] std::string Preview() const;

  Device& device_;
  std::string address_;
  std::string result_;
  std::string last_seen_;  ///< What the client was last told, without the counters.
  std::atomic<bool> changed_ = true;
  TimePoint preview_due_ = TimePoint::max();
  Subscription on_change_;
};

}  // namespace dotlight::api::wled
