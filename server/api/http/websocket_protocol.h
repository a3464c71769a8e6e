#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "dotlight/v1/web.pb.h"
#include "server/api/auth/tokens.h"
#include "server/control/controller.h"

namespace dotlight::api {

/// What the messages of one WebSocket mean, apart from how they are read and written; see
/// proto/dotlight/v1/web.proto. Nothing queues for a slow client: it has at most one error, one
/// reply and one result waiting, and a preview or a status is made only when it can be sent.
/// Belongs to one thread.
class WebSocketProtocol {
 public:
  struct Message {
    std::string bytes;
    bool binary = false;
  };

  /// `name` is how the status lists the source. `on_reply` must see to it that `OnLatched` is
  /// called.
  WebSocketProtocol(control::Controller& controller, Role role, std::string name,
                    control::FrameStream::ReplyHandler on_reply);

  /// Gives the call that the message holds, if any. It is then for `RunCall`.
  std::optional<v1::WebSocketCall> OnMessage(Message message);

  /// Makes a call, and gives what is for `SetResult`. It may block, and any thread may call.
  [[nodiscard]] std::string RunCall(const v1::WebSocketCall& call) const;
  void SetResult(std::string result) { result_ = std::move(result); }
  [[nodiscard]] bool has_result() const { return !result_.empty(); }

  void OnLatched(const v1::StreamFramesResponse& reply) { *reply_.mutable_latched() = reply; }

  /// What is to be sent now. If nothing, the next is `due`, unless there is news before.
  std::optional<Message> NextMessage(TimePoint now);
  [[nodiscard]] TimePoint due() const { return std::min(preview_due_, watch_due_); }

  /// Gives the canvas back, and stops watching.
  void End();

 private:
  void OnRequest(v1::WebSocketRequest request);
  void SetPreviewRate(unsigned rate);
  void Push(const v1::StreamFramesRequest& frame);

  control::Controller& controller_;
  Role role_;
  std::string name_;
  control::FrameStream::ReplyHandler on_reply_;

  std::string result_;
  v1::WebSocketEvent error_;
  v1::WebSocketEvent reply_;
  TimePoint preview_due_ = TimePoint::max();
  Duration preview_period_{};
  TimePoint watch_due_ = TimePoint::max();
  std::unique_ptr<control::StatusWatch> watch_;
  v1::StreamFramesRequest settings_;
  std::unique_ptr<control::FrameStream> frames_;
};

}  // namespace dotlight::api
