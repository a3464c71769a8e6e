#include "server/api/http/transport/http_session.h"

#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/rfc7230.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/beast/websocket/rfc6455.hpp>

#include <sstream>

#include "server/api/http/transport/websocket_session.h"
#include "server/api/json.h"
#include "server/api/limits.h"

namespace dotlight::api {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::awaitable;
using asio::use_awaitable;
using Request = http::request<http::string_body>;

constexpr std::string_view kContentPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for "
    "'script'";

Caller CallerOf(const Request& request, const Connection& connection) {
  const std::string_view site = request["Sec-Fetch-Site"];
  Caller caller{.on_loopback = connection.socket().remote_endpoint().address().is_loopback(),
                .own_address = connection.socket().local_endpoint().address().to_string(),
                .host = request[http::field::host],
                .origin = request[http::field::origin],
                .forwarded = std::ranges::any_of(
                    kProxyHeaders, [&](const char* name) { return request.count(name) > 0; }),
                .embedded = (site == "cross-site" || site == "same-site") &&
                            request["Sec-Fetch-Dest"] != "document",
                .authorization = request[http::field::authorization]};
  // A browser can set no header on a WebSocket but this.
  constexpr std::string_view kBearer = "bearer.";
  for (const std::string_view protocol :
       http::token_list(request[http::field::sec_websocket_protocol])) {
    if (protocol.starts_with(kBearer))
      caller.authorization = "Bearer " + std::string(protocol.substr(kBearer.size()));
  }
  return caller;
}

HttpResponse Unreadable(beast::error_code error) {
  const auto too_large = [](unsigned status, const char* part, std::size_t limit) {
    return Failure({ErrorCode::kResourceExhausted,
                    fmt::format("the {} is past the limit of {} bytes", part, limit)},
                   status);
  };
  if (error == http::error::body_limit) return too_large(413, "body", kMaxMessageBytes);
  if (error == http::error::header_limit) return too_large(431, "header", kMaxHeaderBytes);
  return Failure({ErrorCode::kInvalidArgument, "this is not HTTP: " + error.message()});
}

class HttpSession {
 public:
  HttpSession(const HttpContext& context, Connection connection)
      : context_(context),
        connection_(std::move(connection)),
        idle_(context.policy.idle_timeout()) {}

  awaitable<void> Run(bool accepted) {
    connection_.Limit(accepted ? idle_ : std::chrono::seconds(1));
    std::optional<HttpResponse> last;
    if (const Tls* tls = context_.policy.tls()) {
      const bool secure = co_await connection_.Secure(*tls);
      if (!secure) last = Failure({ErrorCode::kInvalidArgument, "this port takes only HTTPS"});
    }
    if (!accepted) {
      last = Failure(
          {ErrorCode::kResourceExhausted,
           fmt::format(
               "there are too many connections; the limit is {}, and {} from any one other host",
               kMaxConnections, kMaxConnectionsOfOneHost)},
          503);
    }
    while (!last && open_) {
      try {
        last = co_await Exchange();
      } catch (const ApiError& refusal) {
        last = Failure(refusal);
      }
    }
    if (!last) co_return;

    // Closing with input unread resets the connection, and the client may lose the response with
    // it.
    open_ = false;
    co_await Send(*last);
    connection_.socket().shutdown(Connection::Socket::shutdown_send);
    connection_.Limit(std::chrono::seconds(1));
    std::array<char, 4096> discarded{};
    while (true)
      co_await connection_.socket().async_read_some(asio::buffer(discarded), use_awaitable);
  }

 private:
  /// Answers one request. Gives a response to end the connection with, if there is one.
  awaitable<std::optional<HttpResponse>> Exchange() {
    http::request_parser<http::string_body> parser;
    parser.header_limit(kMaxHeaderBytes);
    parser.body_limit(kMaxMessageBytes);
    const Request& request = parser.get();
    allowed_origin_.clear();
    head_ = false;
    connection_.Limit(idle_);
    beast::error_code error;
    co_await http::async_read_header(connection_, buffer_, parser,
                                     asio::redirect_error(use_awaitable, error));
    open_ = error != http::error::end_of_stream;
    if (!open_) co_return std::nullopt;
    if (error) co_return Unreadable(error);

    // A stranger is refused before its body is read.
    const std::string_view target = request.target();
    const std::string path(target.substr(0, target.find('?')));
    const Role role = Authenticate(request, path);
    if (beast::iequals(request[http::field::expect], "100-continue"))
      co_await Write("HTTP/1.1 100 Continue\r\n\r\n");
    co_await http::async_read(connection_, buffer_, parser,
                              asio::redirect_error(use_awaitable, error));
    if (error) co_return Unreadable(error);
    connection_.Unlimit();

    open_ = request.keep_alive();
    if (path == kWebSocketPath && beast::websocket::is_upgrade(request)) {
      open_ = false;
      co_await ServeWebSocket(context_, std::move(connection_), role, request);
    } else if (path == kWatchPath && request.method() == http::verb::post) {
      co_await Watch(role, request.body());
    } else {
      HttpResponse response;
      const std::function<void()> job = [&] {
        response = Route(context_.controller, role, request.method_string(), path, request.body());
      };
      if (IsPublic(path)) {
        job();
      } else if (!IsPreflight(request)) {
        co_await context_.Offload(job);
      }
      co_await Send(response);
    }
    co_return std::nullopt;
  }

  Role Authenticate(const Request& request, std::string_view path) {
    head_ = request.method() == http::verb::head;
    const Caller caller = CallerOf(request, connection_);
    context_.policy.CheckHostAndOrigin(caller);
    if (context_.policy.AllowsOrigin(caller.origin)) allowed_origin_ = caller.origin;
    return IsPublic(path) || IsPreflight(request) ? Role::kReader
                                                  : context_.policy.Authenticate(caller);
  }

  [[nodiscard]] bool IsPreflight(const Request& request) const {
    return !allowed_origin_.empty() && request.method() == http::verb::options;
  }

  /// A line of JSON for each message, until the client leaves.
  awaitable<void> Watch(Role role, const std::string& body) {
    const auto watch =
        context_.controller.Watch(Parse<v1::WatchStatusRequest>(body), role == Role::kReader);
    open_ = false;
    HttpResponse response;
    response.content_type = "application/x-ndjson";
    co_await Write(Header(response, false));
    for (asio::steady_timer timer(connection_.get_executor()); !connection_.abandoned();) {
      const auto message = watch->Poll(std::chrono::steady_clock::now());
      if (message) co_await Write(ToJson(*message) + "\n");
      connection_.Unlimit();
      timer.expires_after(control::StatusWatch::kPollInterval);
      co_await timer.async_wait(use_awaitable);
    }
  }

  [[nodiscard]] std::string Header(const HttpResponse& answer, bool sized) const {
    http::response<http::empty_body> response;
    response.result(answer.status);
    if (!answer.content_type.empty()) response.set(http::field::content_type, answer.content_type);
    if (!answer.allow.empty()) response.set(http::field::allow, answer.allow);
    if (answer.status == 401) response.set(http::field::www_authenticate, "Bearer");
    if (!allowed_origin_.empty()) {
      response.set(http::field::access_control_allow_origin, allowed_origin_);
      response.set(http::field::access_control_allow_headers, "Authorization, Content-Type");
    }
    response.set(http::field::cache_control, "no-store");
    response.set("Content-Security-Policy", kContentPolicy);
    response.set("Cross-Origin-Resource-Policy", "same-origin");
    response.set("Referrer-Policy", "no-referrer");
    response.set("X-Content-Type-Options", "nosniff");
    response.keep_alive(open_);
    if (sized) response.content_length(answer.body.size());
    std::ostringstream text;
    text << response.base();
    return text.str();
  }

  awaitable<void> Send(const HttpResponse& answer) {
    return Write(Header(answer, true) + (head_ ? "" : answer.body));
  }

  awaitable<void> Write(std::string text) {
    connection_.Limit(idle_);
    co_await asio::async_write(connection_, asio::buffer(text), use_awaitable);
  }

  const HttpContext& context_;
  Connection connection_;
  Duration idle_;
  beast::flat_buffer buffer_{kMaxMessageBytes};
  bool open_ = true;  ///< Another request may follow.

  // Of the request in hand.
  bool head_ = false;
  std::string allowed_origin_;  ///< Its origin, if that is another site's that is let in.
};

}  // namespace

awaitable<void> ServeHttp(const HttpContext& context, Connection connection, bool accepted) {
  HttpSession session(context, std::move(connection));
  co_await session.Run(accepted);
}

}  // namespace dotlight::api
