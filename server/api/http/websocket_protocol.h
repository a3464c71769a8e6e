#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "dotlight/v1/web.pb.h"
#include "server/api/auth/tokens.h"
#include "server/api/controller/controller.h"

namespace dotlight::api {

/// Handles the messages of one WebSocket, independent of how they are read and written; see
/// proto/dotlight/v1/web.proto. Nothing is queued for a slow client: at most one error, one reply
/// and one result wait, and a preview or a status is made only when it can be sent. Only one thread
/// may use it.
class WebSocketProtocol {
 public:
  struct Message {
    std::string bytes;
    bool binary = false;
  };

  /// `name` is the name of the source in the status. `on_reply` must arrange for `OnLatched` to be
  /// called on this object's thread, and `wake` for `NextMessage`. Other threads call both.
  WebSocketProtocol(Controller& controller, Role role, std::string name,
                    sources::FrameStream::ReplyHandler on_reply, std::function<void()> wake);

  /// Handles a message. If the message holds a call, returns that call, which the caller must pass
  /// to `RunCall`.
  std::optional<v1::WebSocketCall> OnMessage(Message message);

  /// Runs a call, and returns the result to pass to `SetResult`. It may block, and any thread may
  /// call it.
  [[nodiscard]] std::string RunCall(const v1::WebSocketCall& call) const;
  void SetResult(std::string result) { result_ = std::move(result); }
  [[nodiscard]] bool has_result() const { return !result_.empty(); }

  void OnLatched(const v1::StreamFramesResponse& reply) { *reply_.mutable_latched() = reply; }

  /// Returns the next message to send, if there is one. If not, the next message is ready at
  /// `due()`, or sooner if a message, a reply or a result comes in.
  std::optional<Message> NextMessage(TimePoint now);
  [[nodiscard]] TimePoint due() const {
    return watch_ ? std::min(preview_due_, watch_->due()) : preview_due_;
  }

  /// Closes the frame stream, which frees the canvas, and stops watching the status.
  void End();

 private:
  void OnRequest(v1::WebSocketRequest request);
  void SetPreviewRate(unsigned rate);
  void Push(const v1::StreamFramesRequest& frame);

  Controller& controller_;
  Role role_;
  std::string name_;
  sources::FrameStream::ReplyHandler on_reply_;
  std::function<void()> wake_;

  std::string result_;
  v1::WebSocketEvent error_;
  v1::WebSocketEvent reply_;
  TimePoint preview_due_ = TimePoint::max();
  Duration preview_period_{};
  std::unique_ptr<status::StatusWatch> watch_;
  v1::StreamFramesRequest stream_settings_;
  std::unique_ptr<sources::FrameStream> frames_;
};

}  // namespace dotlight::api
