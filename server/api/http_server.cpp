#include "server/api/http_server.h"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/beast/websocket/rfc6455.hpp>
#include <fmt/core.h>

#include <thread>

#include "server/api/limits.h"
#include "server/api/routes.h"
#include "server/api/websocket.h"

namespace dotlight::api {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::awaitable;
using asio::use_awaitable;
using asio::ip::tcp;
using control::ApiError;
using control::ErrorCode;

HttpRequest View(const http::request<http::string_body>& request) {
  const std::string_view target = request.target();
  return {.method = request.method_string(),
          .path = target.substr(0, target.find('?')),
          .host = request[http::field::host],
          .origin = request[http::field::origin],
          .body = request.body()};
}

HttpResponse Unreadable(beast::error_code error) {
  const auto too_large = [](unsigned status, const char* part, std::size_t limit) {
    return Failure(status,
                   ApiError(ErrorCode::kResourceExhausted,
                            fmt::format("the {} is past the limit of {} bytes", part, limit)));
  };
  if (error == http::error::body_limit) return too_large(413, "body", kMaxMessageBytes);
  if (error == http::error::header_limit) return too_large(431, "header", kMaxHeaderBytes);
  return Failure(400,
                 ApiError(ErrorCode::kInvalidArgument, "this is not HTTP: " + error.message()));
}

awaitable<void> Send(beast::tcp_stream& stream, HttpResponse answer, bool keep_alive, bool head) {
  http::response<http::string_body> response;
  response.result(answer.status);
  response.set(http::field::content_type, answer.content_type);
  if (!answer.allow.empty()) response.set(http::field::allow, answer.allow);
  response.set(http::field::cache_control, "no-store");
  response.set("X-Content-Type-Options", "nosniff");
  response.set("Content-Security-Policy",
               "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
  response.keep_alive(keep_alive);
  response.content_length(answer.body.size());
  if (!head) response.body() = std::move(answer.body);
  stream.expires_after(kIdleTimeout);
  co_await http::async_write(stream, response, use_awaitable);
}

/// Closing with input unread resets the connection, and the client may lose the response with it.
awaitable<void> SendAndClose(beast::tcp_stream& stream, HttpResponse answer) {
  co_await Send(stream, std::move(answer), false, false);
  stream.socket().shutdown(tcp::socket::shutdown_send);
  stream.expires_after(std::chrono::seconds(1));
  std::array<char, 4096> discarded{};
  while (true) co_await stream.async_read_some(asio::buffer(discarded), use_awaitable);
}

/// A method may wait for the disk, which must not hold up the frames of WebSockets.
awaitable<HttpResponse> Answer(control::Controller& controller, HttpRequest request) {
  co_return Route(controller, request);
}

/// A failure of the connection ends this with an exception, which nobody needs to hear of.
awaitable<void> Serve(control::Controller& controller, asio::thread_pool& workers,
                      beast::tcp_stream stream) {
  beast::flat_buffer buffer;
  for (bool keep_alive = true; keep_alive;) {
    http::request_parser<http::string_body> parser;
    parser.header_limit(kMaxHeaderBytes);
    parser.body_limit(kMaxMessageBytes);
    stream.expires_after(kIdleTimeout);
    beast::error_code error;
    co_await http::async_read(stream, buffer, parser, asio::redirect_error(use_awaitable, error));
    if (error == http::error::end_of_stream || error == beast::error::timeout) co_return;
    if (error) co_return co_await SendAndClose(stream, Unreadable(error));

    const HttpRequest request = View(parser.get());
    std::optional<HttpResponse> answer = RefuseForeign(request);
    if (!answer && request.path == kWebSocketPath && beast::websocket::is_upgrade(parser.get())) {
      co_return co_await ServeWebSocket(controller, stream.release_socket(), parser.release());
    }
    if (!answer)
      answer = co_await asio::co_spawn(workers, Answer(controller, request), use_awaitable);
    keep_alive = parser.keep_alive();
    co_await Send(stream, std::move(*answer), keep_alive, request.method == "HEAD");
  }
}

awaitable<void> TurnAway(beast::tcp_stream stream) {
  const ApiError error(
      ErrorCode::kResourceExhausted,
      fmt::format("there are already {} connections, which is the limit", kMaxConnections));
  co_await SendAndClose(stream, Failure(503, error));
}

}  // namespace

class HttpServer::Impl {
 public:
  Impl(control::Controller& controller, const tcp::endpoint& endpoint)
      : controller_(controller), acceptor_(io_, endpoint) {
    asio::co_spawn(io_, Accept(), asio::detached);
    thread_ = std::jthread([this](const std::stop_token& stop) {
      const std::stop_callback wake(stop, [this] { io_.stop(); });
      io_.run();
    });
  }

 private:
  awaitable<void> Accept() {
    asio::steady_timer pause(io_);
    while (true) {
      beast::error_code error;
      beast::tcp_stream stream(io_);
      co_await acceptor_.async_accept(stream.socket(), asio::redirect_error(use_awaitable, error));
      if (error) {
        // Most likely there are no descriptors left, and trying again at once would spin.
        pause.expires_after(std::chrono::milliseconds(100));
        co_await pause.async_wait(use_awaitable);
      } else if (served_ < kMaxConnections) {
        Spawn(Serve(controller_, workers_, std::move(stream)), served_);
      } else if (turned_away_ < kMaxConnections) {
        Spawn(TurnAway(std::move(stream)), turned_away_);
      }
    }
  }

  void Spawn(awaitable<void> connection, std::size_t& count) {
    ++count;
    asio::co_spawn(io_, std::move(connection),
                   [&count](const std::exception_ptr& /*error*/) { --count; });
  }

  control::Controller& controller_;
  std::size_t served_ = 0;
  std::size_t turned_away_ = 0;
  asio::io_context io_{1};
  tcp::acceptor acceptor_;
  asio::thread_pool workers_{4};
  std::jthread thread_;
};

HttpServer::HttpServer(control::Controller& controller, const std::string& address,
                       std::uint16_t port) {
  try {
    impl_ =
        std::make_unique<Impl>(controller, tcp::endpoint(asio::ip::make_address(address), port));
  } catch (const boost::system::system_error& error) {
    throw std::runtime_error(
        fmt::format("cannot serve HTTP on {}:{}: {}. Is dotlightd already running? "
                    "'api: {{http_port: ...}}' picks another port.",
                    address, port, error.code().message()));
  }
}

HttpServer::~HttpServer() = default;

}  // namespace dotlight::api
