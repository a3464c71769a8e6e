#include "server/api/http/transport/websocket_session.h"

#include <boost/asio/post.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <fmt/core.h>

#include <memory>
#include <utility>

#include "server/api/http/websocket_protocol.h"
#include "server/api/limits.h"

namespace dotlight::api {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using asio::awaitable;
using asio::use_awaitable;

constexpr std::string_view kProtocol = "dotlight.v1";

std::string SourceName(const Connection& connection) {
  const auto peer = connection.socket().remote_endpoint();
  return fmt::format("WebSocket {}:{}", peer.address().to_string(), peer.port());
}

class WebSocketSession : public std::enable_shared_from_this<WebSocketSession> {
 public:
  WebSocketSession(const HttpContext& context, Connection connection, Role role)
      : context_(context),
        socket_(std::move(connection)),
        wake_timer_(socket_.get_executor()),
        result_taken_(socket_.get_executor(), TimePoint::max()),
        protocol_(context.controller, role, SourceName(socket_.next_layer()),
                  [this](const v1::StreamFramesResponse& reply) { PostReply(reply); }) {
    const Duration idle = context.policy.idle_timeout();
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

    for (beast::flat_buffer buffer;; buffer.clear()) {
      beast::error_code error;
      co_await socket_.async_read(buffer, asio::redirect_error(use_awaitable, error));
      if (error) break;
      const auto call =
          protocol_.OnMessage({beast::buffers_to_string(buffer.data()), socket_.got_binary()});
      wake_timer_.cancel();
      if (call) co_await HandleCall(*call);
    }
  }

  void End() {
    protocol_.End();
    socket_.next_layer().Close();
    wake_timer_.cancel();
  }

 private:
  /// On the monitor's thread.
  void PostReply(const v1::StreamFramesResponse& reply) {
    asio::post(wake_timer_.get_executor(), [weak = weak_from_this(), reply] {
      if (const auto self = weak.lock()) {
        self->protocol_.OnLatched(reply);
        self->wake_timer_.cancel();
      }
    });
  }

  awaitable<void> HandleCall(const v1::WebSocketCall& call) {
    std::string result;
    const std::function<void()> job = [&] { result = protocol_.RunCall(call); };
    co_await context_.Offload(job);
    protocol_.SetResult(std::move(result));
    wake_timer_.cancel();
    beast::error_code woken;
    if (writing_) co_await result_taken_.async_wait(asio::redirect_error(use_awaitable, woken));
  }

  awaitable<void> Write() {
    while (socket_.next_layer().socket().is_open()) {
      const auto message = protocol_.NextMessage(std::chrono::steady_clock::now());
      if (!protocol_.has_result()) result_taken_.cancel();
      if (message) {
        socket_.binary(message->binary);
        co_await socket_.async_write(asio::buffer(message->bytes), use_awaitable);
      } else {
        beast::error_code woken;
        wake_timer_.expires_at(protocol_.due());
        co_await wake_timer_.async_wait(asio::redirect_error(use_awaitable, woken));
      }
    }
  }

  const HttpContext& context_;
  beast::websocket::stream<Connection, false> socket_;
  bool writing_ = true;
  asio::steady_timer wake_timer_;  ///< The writer sleeps on this; cancelling it says there is news.
  asio::steady_timer result_taken_;  ///< The reader sleeps on this in the same way.
  WebSocketProtocol protocol_;
};

}  // namespace

awaitable<void> ServeWebSocket(const HttpContext& context, Connection connection, Role role,
                               const beast::http::request<beast::http::string_body>& handshake) {
  const auto session = std::make_shared<WebSocketSession>(context, std::move(connection), role);
  // However the reading ends, the canvas is given back.
  const std::unique_ptr<WebSocketSession, void (*)(WebSocketSession*)> ending(
      session.get(), [](WebSocketSession* own) { own->End(); });
  co_await session->Run(handshake);
}

}  // namespace dotlight::api
