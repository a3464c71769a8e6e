#include "server/api/websocket.h"

#include <boost/asio/post.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <fmt/core.h>

#include <memory>
#include <utility>

#include "server/api/json.h"
#include "server/api/limits.h"

namespace dotlight::api {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using asio::awaitable;
using asio::use_awaitable;
using control::ApiError;
using control::ErrorCode;

constexpr unsigned kMaxPreviewRate = 1000;
constexpr std::string_view kProtocol = "dotlight.v1";

std::string RequestOf(const v1::WebSocketCall& call) {
  try {
    return ToJson(call.request());
  } catch (const std::logic_error&) {
    throw ApiError(ErrorCode::kInvalidArgument, "the request is nested too deeply");
  }
}

/// Nothing queues for a slow client: it has at most one error, one reply and one result waiting,
/// and a preview or a status is made only when it can be sent.
class Session : public std::enable_shared_from_this<Session> {
 public:
  Session(const Site& site, Connection connection, Role role)
      : site_(site),
        role_(role),
        socket_(std::move(connection)),
        alarm_(socket_.get_executor()),
        result_taken_(socket_.get_executor(), TimePoint::max()) {
    const auto peer = socket_.next_layer().socket().remote_endpoint();
    name_ = fmt::format("WebSocket {}:{}", peer.address().to_string(), peer.port());
    const Duration idle = site.controller.config().api.idle_timeout;
    socket_.set_option(beast::websocket::stream_base::timeout{idle, idle, true});
    socket_.read_message_max(kMaxMessageBytes);
    socket_.auto_fragment(false);
  }

  awaitable<void> Run(const beast::http::request<beast::http::string_body>& handshake) {
    const bool named =
        beast::http::token_list(handshake[beast::http::field::sec_websocket_protocol])
            .exists(kProtocol);
    socket_.set_option(beast::websocket::stream_base::decorator(
        [named](beast::websocket::response_type& response) {
          response.set(beast::http::field::server, "Dotlight");
          if (named) response.set(beast::http::field::sec_websocket_protocol, kProtocol);
        }));
    co_await socket_.async_accept(handshake, use_awaitable);
    asio::co_spawn(socket_.get_executor(), Write(),
                   [self = shared_from_this()](const std::exception_ptr& /*error*/) {
                     self->writing_ = false;
                     self->result_taken_.cancel();
                   });

    beast::flat_buffer buffer;
    for (beast::error_code error; !error; buffer.clear()) {
      co_await socket_.async_read(buffer, asio::redirect_error(use_awaitable, error));
      if (!error) Handle(beast::buffers_to_string(buffer.data()));
      if (call_.has_call()) co_await Answer();
    }
  }

  void End() {
    frames_.reset();
    watch_.reset();
    socket_.next_layer().Close();
    alarm_.cancel();
  }

 private:
  void Handle(std::string message) {
    try {
      if (socket_.got_binary()) {
        v1::StreamFramesRequest frame = settings_;
        frame.set_pixels(std::move(message));
        settings_.clear_show_time();
        Push(frame);
      } else {
        HandleText(Parse<v1::WebSocketRequest>(message));
      }
    } catch (const ApiError& error) {
      *error_.mutable_error() = ToMessage(error);
    }
    alarm_.cancel();
  }

  void HandleText(v1::WebSocketRequest request) {
    if (request.has_stream()) {
      control::FrameStream::CheckSettings(request.stream(), site_.controller.config());
      if (!request.stream().pixels().empty()) {
        Push(request.stream());
        request.mutable_stream()->clear_pixels();
        request.mutable_stream()->clear_show_time();
      }
      settings_ = request.stream();
    } else if (request.has_preview()) {
      SetPreviewRate(request.preview().rate());
    } else if (request.has_watch()) {
      watch_ = site_.controller.Watch(request.watch(), role_ == Role::kReader);
      watch_due_ = {};
    } else if (request.has_call()) {
      call_ = std::move(request);
    } else {
      throw ApiError(ErrorCode::kInvalidArgument,
                     "a text message needs 'stream', 'preview', 'watch' or 'call'");
    }
  }

  awaitable<void> Answer() {
    const v1::WebSocketCall& call = call_.call();
    std::string outcome;
    const std::function<void()> job = [&] {
      try {
        outcome = R"("response":)" + Call(site_.controller, role_, call.method(), RequestOf(call));
      } catch (const std::exception& failure) {
        outcome = R"("error":)" + ToJson(ToMessage(control::AsApiError(failure)));
      }
    };
    co_await site_.Offload(job);
    result_ = fmt::format(R"({{"result":{{"id":{},{}}}}})", call.id(), outcome);
    call_.Clear();
    alarm_.cancel();
    beast::error_code woken;
    if (writing_) co_await result_taken_.async_wait(asio::redirect_error(use_awaitable, woken));
  }

  void SetPreviewRate(unsigned rate) {
    if (rate > kMaxPreviewRate) {
      throw ApiError(ErrorCode::kInvalidArgument,
                     fmt::format("rate must be at most {}, but is {}", kMaxPreviewRate, rate));
    }
    preview_due_ = rate == 0 ? TimePoint::max() : TimePoint();
    if (rate > 0) preview_period_ = Duration(std::chrono::seconds(1)) / rate;
  }

  /// A connection becomes a source with its first frame, so that watching takes no place.
  void Push(const v1::StreamFramesRequest& frame) {
    Permit(role_, "StreamFrames");
    if (!frames_) {
      frames_ = site_.controller.OpenStream(
          name_, [weak = weak_from_this(),
                  executor = socket_.get_executor()](const v1::StreamFramesResponse& reply) {
            asio::post(executor, [weak, reply] {
              if (const auto self = weak.lock()) {
                *self->reply_.mutable_latched() = reply;
                self->alarm_.cancel();
              }
            });
          });
    }
    frames_->Push(frame);
  }

  /// Empty if none is due.
  std::string NextMessage() {
    const TimePoint now = std::chrono::steady_clock::now();
    socket_.text(true);
    if (error_.has_error()) return ToJson(std::exchange(error_, {}));
    if (!result_.empty()) {
      result_taken_.cancel();
      return std::exchange(result_, {});
    }
    if (reply_.has_latched()) return ToJson(std::exchange(reply_, {}));
    if (now >= watch_due_) {
      watch_due_ = now + control::StatusWatch::kPollInterval;
      if (auto message = watch_->Poll(now)) {
        v1::WebSocketEvent event;
        *event.mutable_watched() = std::move(*message);
        return ToJson(event);
      }
    }
    if (now < preview_due_) return {};
    socket_.binary(true);
    preview_due_ = std::max(preview_due_ + preview_period_, now + preview_period_ / 2);
    return site_.controller.GetPreview({}).pixels();
  }

  awaitable<void> Write() {
    while (socket_.next_layer().socket().is_open()) {
      const std::string message = NextMessage();
      if (message.empty()) {
        beast::error_code woken;
        alarm_.expires_at(std::min(preview_due_, watch_due_));
        co_await alarm_.async_wait(asio::redirect_error(use_awaitable, woken));
      } else {
        co_await socket_.async_write(asio::buffer(message), use_awaitable);
      }
    }
  }

  const Site& site_;
  Role role_;
  beast::websocket::stream<Connection, false> socket_;
  std::string name_;
  bool writing_ = true;
  asio::steady_timer alarm_;  ///< The writer sleeps on this; cancelling it says there is news.
  asio::steady_timer result_taken_;  ///< The reader sleeps on this in the same way.
  v1::WebSocketRequest call_;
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

}  // namespace

awaitable<void> ServeWebSocket(const Site& site, Connection connection, Role role,
                               const beast::http::request<beast::http::string_body>& handshake) {
  const auto session = std::make_shared<Session>(site, std::move(connection), role);
  // However the reading ends, the canvas is given back.
  const std::unique_ptr<Session, void (*)(Session*)> ending(session.get(),
                                                            [](Session* own) { own->End(); });
  co_await session->Run(handshake);
}

}  // namespace dotlight::api
