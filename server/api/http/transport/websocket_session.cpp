#include "server/api/http/transport/websocket_session.h"

#include <boost/asio/co_spawn.hpp>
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
#include "server/api/wled/command.h"
#include "server/api/wled/socket_protocol.h"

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

/// One WebSocket, served by two coroutines on the same thread: `Run` reads and `Write` writes. Asio
/// has no condition variable for coroutines, so each of them sleeps on a timer, and is woken by
/// cancelling that timer. No wake-up can be lost, because neither coroutine is suspended between
/// checking its condition and starting to wait.
template <typename Protocol>
class WebSocketSession : public std::enable_shared_from_this<WebSocketSession<Protocol>> {
 public:
  WebSocketSession(HttpContext& context, Connection connection, Role role)
      : context_(context),
        socket_(std::move(connection)),
        writer_timer_(socket_.get_executor()),
        reader_timer_(socket_.get_executor(), TimePoint::max()),
        protocol_(MakeProtocol(role)) {
    const Duration idle = context.policy.idle_timeout();
    socket_.set_option(beast::websocket::stream_base::timeout{idle, idle, true});
    socket_.read_message_max(kIsWled ? wled::kMaxCommandBytes : kMaxMessageBytes);
    socket_.auto_fragment(false);
  }

  awaitable<void> Run(const beast::http::request<beast::http::string_body>& handshake) {
    const bool protocol_requested =
        beast::http::token_list(handshake[beast::http::field::sec_websocket_protocol])
            .exists(kProtocol);
    socket_.set_option(beast::websocket::stream_base::decorator(
        [protocol_requested](beast::websocket::response_type& response) {
          response.set(beast::http::field::server, "Dotlight");
          if (protocol_requested)
            response.set(beast::http::field::sec_websocket_protocol, kProtocol);
        }));
    co_await socket_.async_accept(handshake, use_awaitable);
    asio::co_spawn(socket_.get_executor(), Write(),
                   [self = this->shared_from_this()](const std::exception_ptr& /*error*/) {
                     self->writing_ = false;
                     self->reader_timer_.cancel();
                   });

    for (beast::flat_buffer buffer;; buffer.clear()) {
      beast::error_code error;
      co_await socket_.async_read(buffer, asio::redirect_error(use_awaitable, error));
      if (error) break;
      const auto call =
          protocol_.OnMessage({beast::buffers_to_string(buffer.data()), socket_.got_binary()});
      writer_timer_.cancel();
      if (call) co_await HandleCall(*call);
    }
  }

  void End() {
    protocol_.End();
    socket_.next_layer().Close();
    writer_timer_.cancel();
  }

 private:
  static constexpr bool kIsWled = std::is_same_v<Protocol, wled::SocketProtocol>;

  Protocol MakeProtocol(Role role) {
    const Connection& connection = socket_.next_layer();
    const auto wake = [this] { Wake([](Protocol& /*protocol*/) {}); };
    if constexpr (kIsWled) {
      return {*context_.wled, connection.socket().local_endpoint().address().to_string(), wake};
    } else {
      const auto on_reply = [this](const v1::StreamFramesResponse& reply) {
        Wake([reply](Protocol& protocol) { protocol.OnLatched(reply); });
      };
      return {context_.controller, role, SourceName(connection), on_reply, wake};
    }
  }

  /// Calls `tell` on the session's own thread, and then wakes the writer. Any thread may call this.
  void Wake(const auto& tell) {
    context_.Post([weak = this->weak_from_this(), tell] {
      if (const auto self = weak.lock()) {
        tell(self->protocol_);
        self->writer_timer_.cancel();
      }
    });
  }

  awaitable<void> HandleCall(const auto& call) {
    std::string result;
    const std::function<void()> job = [&] { result = protocol_.RunCall(call); };
    co_await context_.Offload(call.method(), job);
    protocol_.SetResult(std::move(result));
    writer_timer_.cancel();
    beast::error_code woken;
    if (writing_) co_await reader_timer_.async_wait(asio::redirect_error(use_awaitable, woken));
  }

  awaitable<void> Write() {
    while (socket_.next_layer().socket().is_open()) {
      const auto message = protocol_.NextMessage(std::chrono::steady_clock::now());
      if (!protocol_.has_result()) reader_timer_.cancel();
      if (message) {
        socket_.binary(message->binary);
        co_await socket_.async_write(asio::buffer(message->bytes), use_awaitable);
      } else {
        beast::error_code woken;
        writer_timer_.expires_at(protocol_.due());
        co_await writer_timer_.async_wait(asio::redirect_error(use_awaitable, woken));
      }
    }
  }

  HttpContext& context_;
  beast::websocket::stream<Connection, false> socket_;
  bool writing_ = true;
  /// The writer sleeps on this timer until the next preview or status is due. Cancelling it wakes
  /// the writer early, when there may be something new to send.
  asio::steady_timer writer_timer_;
  /// After a call, the reader sleeps on this timer until the writer has taken the result or has
  /// ended. The timer never expires, and is only cancelled. The protocol holds only one result, so
  /// without this wait the next call could overwrite a result that a slow client has not been sent.
  asio::steady_timer reader_timer_;
  Protocol protocol_;
};

template <typename Protocol>
awaitable<void> Serve(HttpContext& context, Connection connection, Role role,
                      const beast::http::request<beast::http::string_body>& handshake) {
  using Session = WebSocketSession<Protocol>;
  const auto session = std::make_shared<Session>(context, std::move(connection), role);
  // The session is ended, and the canvas is freed, even if reading ends with an exception.
  const std::unique_ptr<Session, void (*)(Session*)> end_guard(
      session.get(), [](Session* ended) { ended->End(); });
  co_await session->Run(handshake);
}

}  // namespace

awaitable<void> ServeWebSocket(HttpContext& context, Connection connection, Role role,
                               const beast::http::request<beast::http::string_body>& handshake) {
  const auto serve =
      context.wled != nullptr ? Serve<wled::SocketProtocol> : Serve<WebSocketProtocol>;
  return serve(context, std::move(connection), role, handshake);
}

}  // namespace dotlight::api
