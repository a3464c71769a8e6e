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

#include "server/api/conversation.h"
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

class Session : public std::enable_shared_from_this<Session> {
 public:
  Session(const Site& site, Connection connection, Role role)
      : site_(site),
        socket_(std::move(connection)),
        alarm_(socket_.get_executor()),
        result_taken_(socket_.get_executor(), TimePoint::max()),
        conversation_(site.controller, role, SourceName(socket_.next_layer()),
                      [this](const v1::StreamFramesResponse& reply) { PostReply(reply); }) {
    const Duration idle = site.gate.idle_timeout();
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
          conversation_.Hear({beast::buffers_to_string(buffer.data()), socket_.got_binary()});
      alarm_.cancel();
      if (call) co_await Answer(*call);
    }
  }

  void End() {
    conversation_.End();
    socket_.next_layer().Close();
    alarm_.cancel();
  }

 private:
  /// On the monitor's thread.
  void PostReply(const v1::StreamFramesResponse& reply) {
    asio::post(alarm_.get_executor(), [weak = weak_from_this(), reply] {
      if (const auto self = weak.lock()) {
        self->conversation_.Latched(reply);
        self->alarm_.cancel();
      }
    });
  }

  awaitable<void> Answer(const v1::WebSocketCall& call) {
    std::string result;
    const std::function<void()> job = [&] { result = conversation_.Answer(call); };
    co_await site_.Offload(job);
    conversation_.Answered(std::move(result));
    alarm_.cancel();
    beast::error_code woken;
    if (writing_) co_await result_taken_.async_wait(asio::redirect_error(use_awaitable, woken));
  }

  awaitable<void> Write() {
    while (socket_.next_layer().socket().is_open()) {
      const auto message = conversation_.Say(std::chrono::steady_clock::now());
      if (!conversation_.has_result()) result_taken_.cancel();
      if (message) {
        socket_.binary(message->binary);
        co_await socket_.async_write(asio::buffer(message->bytes), use_awaitable);
      } else {
        beast::error_code woken;
        alarm_.expires_at(conversation_.due());
        co_await alarm_.async_wait(asio::redirect_error(use_awaitable, woken));
      }
    }
  }

  const Site& site_;
  beast::websocket::stream<Connection, false> socket_;
  bool writing_ = true;
  asio::steady_timer alarm_;  ///< The writer sleeps on this; cancelling it says there is news.
  asio::steady_timer result_taken_;  ///< The reader sleeps on this in the same way.
  Conversation conversation_;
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
