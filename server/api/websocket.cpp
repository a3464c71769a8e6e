#include "server/api/websocket.h"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/use_awaitable.hpp>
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
using asio::ip::tcp;
using control::ApiError;
using control::ErrorCode;

constexpr unsigned kMaxPreviewRate = 1000;

/// Small, so that a client that has stalled finds few old previews when it reads again.
constexpr int kSendBufferBytes = 64 * 1024;

/// Nothing queues for a slow client: it has at most one error and one reply waiting, the newest of
/// each, and a preview is made only when it can be sent.
class Session : public std::enable_shared_from_this<Session> {
 public:
  Session(control::Controller& controller, tcp::socket socket)
      : controller_(controller), socket_(std::move(socket)), alarm_(socket_.get_executor()) {
    const tcp::endpoint peer = socket_.next_layer().remote_endpoint();
    name_ = fmt::format("WebSocket {}:{}", peer.address().to_string(), peer.port());
    socket_.next_layer().set_option(tcp::no_delay(true));
    socket_.next_layer().set_option(tcp::socket::send_buffer_size(kSendBufferBytes));
    socket_.set_option(beast::websocket::stream_base::timeout{kIdleTimeout, kIdleTimeout, true});
    socket_.read_message_max(kMaxMessageBytes);
    socket_.auto_fragment(false);
  }

  awaitable<void> Run(const beast::http::request<beast::http::string_body>& handshake) {
    co_await socket_.async_accept(handshake, use_awaitable);
    asio::co_spawn(socket_.get_executor(), Write(),
                   [self = shared_from_this()](const std::exception_ptr& /*error*/) {});

    beast::flat_buffer buffer;
    for (beast::error_code error; !error; buffer.clear()) {
      co_await socket_.async_read(buffer, asio::redirect_error(use_awaitable, error));
      if (!error) Handle(beast::buffers_to_string(buffer.data()));
    }
    frames_.reset();
    beast::close_socket(socket_.next_layer());
    alarm_.cancel();
  }

 private:
  void Handle(std::string message) {
    try {
      if (socket_.got_binary()) {
        settings_.set_pixels(std::move(message));
        Push();
      } else {
        HandleText(message);
      }
    } catch (const ApiError& error) {
      *error_.mutable_error() = ToMessage(error);
    }
    alarm_.cancel();
  }

  void HandleText(const std::string& text) {
    v1::WebSocketRequest request;
    FromJson(text, request);
    if (request.has_stream()) {
      control::FrameStream::CheckSettings(request.stream());
      settings_ = request.stream();
      if (!settings_.pixels().empty()) Push();
    } else if (request.has_preview()) {
      SetPreviewRate(request.preview().rate());
    } else {
      throw ApiError(ErrorCode::kInvalidArgument, "a text message needs 'stream' or 'preview'");
    }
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
  void Push() {
    if (!frames_) {
      frames_ = controller_.OpenStream(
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
    frames_->Push(settings_);
  }

  awaitable<void> Write() {
    while (socket_.next_layer().is_open()) {
      const TimePoint now = std::chrono::steady_clock::now();
      std::string message;
      if (error_.has_error() || reply_.has_latched()) {
        socket_.text(true);
        message = ToJson(std::exchange(error_.has_error() ? error_ : reply_, {}));
      } else if (now >= preview_due_) {
        socket_.binary(true);
        message = controller_.Preview();
        preview_due_ = std::max(preview_due_ + preview_period_, now + preview_period_ / 2);
      } else {
        beast::error_code woken;
        alarm_.expires_at(preview_due_);
        co_await alarm_.async_wait(asio::redirect_error(use_awaitable, woken));
        continue;
      }
      co_await socket_.async_write(asio::buffer(message), use_awaitable);
    }
  }

  control::Controller& controller_;
  beast::websocket::stream<tcp::socket, false> socket_;
  std::string name_;
  asio::steady_timer alarm_;  ///< The writer sleeps on this; cancelling it says there is news.
  v1::WebSocketEvent error_;
  v1::WebSocketEvent reply_;
  TimePoint preview_due_ = TimePoint::max();
  Duration preview_period_{};
  v1::StreamFramesRequest settings_;
  std::unique_ptr<control::FrameStream> frames_;
};

}  // namespace

awaitable<void> ServeWebSocket(control::Controller& controller, tcp::socket socket,
                               beast::http::request<beast::http::string_body> handshake) {
  const auto session = std::make_shared<Session>(controller, std::move(socket));
  co_await session->Run(handshake);
}

}  // namespace dotlight::api
