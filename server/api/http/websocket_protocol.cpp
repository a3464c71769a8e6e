#include "server/api/http/websocket_protocol.h"

#include <fmt/core.h>

#include <utility>

#include "server/api/http/routes.h"
#include "server/api/json.h"

namespace dotlight::api {
namespace {

constexpr unsigned kMaxPreviewRate = 1000;

std::string RequestOf(const v1::WebSocketCall& call) {
  try {
    return ToJson(call.request());
  } catch (const std::logic_error&) {
    Refuse("the request is nested too deeply");
  }
}

}  // namespace

WebSocketProtocol::WebSocketProtocol(Controller& controller, Role role, std::string name,
                                     sources::FrameStream::ReplyHandler on_reply,
                                     std::function<void()> wake)
    : controller_(controller),
      role_(role),
      name_(std::move(name)),
      on_reply_(std::move(on_reply)),
      wake_(std::move(wake)) {}

std::optional<v1::WebSocketCall> WebSocketProtocol::OnMessage(Message message) {
  try {
    if (message.binary) {
      v1::StreamFramesRequest frame = stream_settings_;
      frame.set_pixels(std::move(message.bytes));
      stream_settings_.clear_show_time();
      Push(frame);
      return std::nullopt;
    }
    auto request = Parse<v1::WebSocketRequest>(message.bytes);
    if (request.has_call()) return std::move(*request.mutable_call());
    OnRequest(std::move(request));
  } catch (const std::exception& failure) {
    *error_.mutable_error() = ToMessage(AsApiError(failure));
  }
  return std::nullopt;
}

std::string WebSocketProtocol::RunCall(const v1::WebSocketCall& call) const {
  std::string outcome;
  try {
    outcome = R"("response":)" + Call(controller_, role_, call.method(), RequestOf(call));
  } catch (const std::exception& failure) {
    outcome = R"("error":)" + ToJson(ToMessage(AsApiError(failure)));
  }
  return fmt::format(R"({{"result":{{"id":{},{}}}}})", call.id(), outcome);
}

std::optional<WebSocketProtocol::Message> WebSocketProtocol::NextMessage(TimePoint now) {
  if (error_.has_error()) return Message{ToJson(std::exchange(error_, {}))};
  if (has_result()) return Message{std::exchange(result_, {})};
  if (reply_.has_latched()) return Message{ToJson(std::exchange(reply_, {}))};
  if (auto message = watch_ ? watch_->Take(now) : std::nullopt) {
    v1::WebSocketEvent event;
    *event.mutable_watched() = std::move(*message);
    return Message{ToJson(event)};
  }
  if (now < preview_due_) return std::nullopt;
  preview_due_ = std::max(preview_due_ + preview_period_, now + preview_period_ / 2);
  return Message{controller_.GetPreview({}).pixels(), /*binary=*/true};
}

void WebSocketProtocol::End() {
  frames_.reset();
  watch_.reset();
}

void WebSocketProtocol::OnRequest(v1::WebSocketRequest request) {
  if (request.has_stream()) {
    sources::FrameStream::CheckSettings(request.stream(), *controller_.config());
    if (!request.stream().pixels().empty()) {
      Push(request.stream());
      request.mutable_stream()->clear_pixels();
      request.mutable_stream()->clear_show_time();
    }
    stream_settings_ = request.stream();
  } else if (request.has_preview()) {
    SetPreviewRate(request.preview().rate());
  } else if (request.has_watch()) {
    watch_ = std::make_unique<status::StatusWatch>(controller_.status(), request.watch(),
                                                   role_ == Role::kReader, wake_);
  } else {
    Refuse("a text message needs 'stream', 'preview', 'watch' or 'call'");
  }
}

void WebSocketProtocol::SetPreviewRate(unsigned rate) {
  if (rate > kMaxPreviewRate) Refuse("rate must be at most {}, but is {}", kMaxPreviewRate, rate);
  preview_due_ = rate == 0 ? TimePoint::max() : TimePoint();
  if (rate > 0) preview_period_ = Duration(std::chrono::seconds(1)) / rate;
}

// A connection becomes a source only with its first frame, so that a client that only watches uses
// no slot in the source table.
void WebSocketProtocol::Push(const v1::StreamFramesRequest& frame) {
  CheckPermission(role_, "StreamFrames");
  if (!frames_) frames_ = controller_.OpenStream(name_, on_reply_);
  frames_->Push(frame);
}

}  // namespace dotlight::api
