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
#include "server/api/wled/command.h"
#include "server/api/wled/routes.h"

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
                .local_address = connection.socket().local_endpoint().address().to_string(),
                .host = request[http::field::host],
                .origin = request[http::field::origin],
                .forwarded = std::ranges::any_of(
                    kProxyHeaders, [&](const char* name) { return request.count(name) > 0; }),
                .embedded = (site == "cross-site" || site == "same-site") &&
                            request["Sec-Fetch-Dest"] != "document",
                .authorization = request[http::field::authorization]};
  // A browser can set only the protocol header on a WebSocket, so the token may be sent in that.
  constexpr std::string_view kBearer = "bearer.";
  for (const std::string_view protocol :
       http::token_list(request[http::field::sec_websocket_protocol])) {
    if (protocol.starts_with(kBearer))
      caller.authorization = "Bearer " + std::string(protocol.substr(kBearer.size()));
  }
  return caller;
}

HttpResponse ReadFailure(beast::error_code error, std::size_t max_body) {
  const auto too_large = [](unsigned status, const char* part, std::size_t limit) {
    return Failure({ErrorCode::kResourceExhausted,
                    fmt::format("the {} is past the limit of {} bytes", part, limit)},
                   status);
  };
  if (error == http::error::body_limit) return too_large(413, "body", max_body);
  if (error == http::error::header_limit) return too_large(431, "header", kMaxHeaderBytes);
  return Failure({ErrorCode::kInvalidArgument, "this is not HTTP: " + error.message()});
}

class HttpSession {
 public:
  HttpSession(HttpContext& context, Connection connection)
      : context_(context),
        connection_(std::move(connection)),
        idle_timeout_(context.policy.idle_timeout()) {}

  awaitable<void> Run(bool accepted) {
    connection_.SetTimeout(accepted ? idle_timeout_ : std::chrono::seconds(1));
    std::optional<HttpResponse> final_response;
    if (const Tls* tls = context_.policy.tls(); tls != nullptr && context_.wled == nullptr) {
      const bool secure = co_await connection_.StartTls(*tls);
      if (!secure)
        final_response = Failure({ErrorCode::kInvalidArgument, "this port takes only HTTPS"});
    }
    if (!accepted) {
      final_response = Failure(
          {ErrorCode::kResourceExhausted,
           fmt::format(
               "there are too many connections; the limit is {}, and {} from any one other host",
               kMaxConnections, kMaxConnectionsPerHost)},
          503);
    }
    while (!final_response && keep_alive_) {
      try {
        final_response = co_await ServeRequest();
      } catch (const ApiError& refusal) {
        final_response = Failure(refusal);
      } catch (const std::invalid_argument& refusal) {
        final_response = Failure(AsApiError(refusal));
      }
    }
    if (!final_response) co_return;

    // Closing a socket that has unread input resets the connection, and the client may then lose
    // the response. So the input is read and discarded for up to a second.
    keep_alive_ = false;
    co_await Send(*final_response);
    connection_.socket().shutdown(Connection::Socket::shutdown_send);
    connection_.SetTimeout(std::chrono::seconds(1));
    std::array<char, 4096> discarded{};
    while (true)
      co_await connection_.socket().async_read_some(asio::buffer(discarded), use_awaitable);
  }

 private:
  /// Answers one request. If the request cannot be read, returns the error response with which the
  /// connection must end.
  awaitable<std::optional<HttpResponse>> ServeRequest() {
    http::request_parser<http::string_body> parser;
    parser.header_limit(kMaxHeaderBytes);
    const std::size_t max_body =
        context_.wled != nullptr ? wled::kMaxCommandBytes : kMaxMessageBytes;
    parser.body_limit(max_body);
    const Request& request = parser.get();
    allowed_origin_.clear();
    is_head_ = false;
    connection_.SetTimeout(idle_timeout_);
    beast::error_code error;
    co_await http::async_read_header(connection_, buffer_, parser,
                                     asio::redirect_error(use_awaitable, error));
    keep_alive_ = error != http::error::end_of_stream;
    if (!keep_alive_) co_return std::nullopt;
    if (error) co_return ReadFailure(error, max_body);

    // An unauthenticated request is refused before its body is read.
    const std::string_view target = request.target();
    const std::string path(target.substr(0, target.find('?')));
    const Role role = Authenticate(request, path);
    if (beast::iequals(request[http::field::expect], "100-continue"))
      co_await Write("HTTP/1.1 100 Continue\r\n\r\n");
    co_await http::async_read(connection_, buffer_, parser,
                              asio::redirect_error(use_awaitable, error));
    if (error) co_return ReadFailure(error, max_body);
    connection_.CancelTimeout();

    keep_alive_ = request.keep_alive();
    if (path == kWebSocketPath && beast::websocket::is_upgrade(request)) {
      keep_alive_ = false;
      co_await ServeWebSocket(context_, std::move(connection_), role, request);
    } else if (context_.wled != nullptr) {
      co_await AnswerAsWled(request, path);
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
        co_await context_.Offload(path, job);
      }
      co_await Send(response);
    }
    co_return std::nullopt;
  }

  awaitable<void> AnswerAsWled(const Request& request, const std::string& path) {
    const wled::Request parts{request.method_string(), path, request.body(),
                              request[http::field::host],
                              connection_.socket().local_endpoint().address().to_string()};
    HttpResponse response;
    const std::function<void()> job = [&] { response = wled::Route(*context_.wled, parts); };
    if (!IsPreflight(request))
      co_await context_.Offload(parts.verb == "GET" ? "GetStatus" : "SetScene", job);
    co_await Send(response);
  }

  /// WLED's clients have no token, so only their address can keep them out.
  void CheckWledClient() const {
    const auto config = context_.controller.config();
    const auto address =
        IpAddress::FromV4(connection_.socket().remote_endpoint().address().to_v4().to_bytes());
    if (const auto& wled = config->wled; !wled || !Allows(wled->allow, address))
      Refuse(ErrorCode::kPermissionDenied, "'allow' leaves this address out");
  }

  Role Authenticate(const Request& request, std::string_view path) {
    is_head_ = request.method() == http::verb::head;
    const Caller caller = CallerOf(request, connection_);
    context_.policy.CheckHostAndOrigin(caller);
    if (context_.policy.AllowsOrigin(caller.origin)) allowed_origin_ = caller.origin;
    if (context_.wled != nullptr) CheckWledClient();
    return context_.wled != nullptr || IsPublic(path) || IsPreflight(request)
               ? Role::kReader
               : context_.policy.Authenticate(caller);
  }

  [[nodiscard]] bool IsPreflight(const Request& request) const {
    return !allowed_origin_.empty() && request.method() == http::verb::options;
  }

  /// Sends one line of JSON for each status message, until the client disconnects.
  awaitable<void> Watch(Role role, const std::string& body) {
    // Cancelling the timer wakes this coroutine.
    const auto timer = std::make_shared<asio::steady_timer>(connection_.get_executor());
    const std::function<void()> wake = [&context = context_, weak = std::weak_ptr(timer)] {
      context.Post([weak] {
        if (const auto waiting = weak.lock()) waiting->cancel();
      });
    };
    status::StatusWatch watch(context_.controller.status(), Parse<v1::WatchStatusRequest>(body),
                              role == Role::kReader, wake);
    keep_alive_ = false;
    HttpResponse response;
    response.content_type = "application/x-ndjson";
    co_await Write(Header(response, false));
    while (!connection_.peer_closed()) {
      const auto message = watch.Take(std::chrono::steady_clock::now());
      if (message) co_await Write(ToJson(*message) + "\n");
      connection_.CancelTimeout();
      timer->expires_at(watch.due());
      beast::error_code woken;
      co_await timer->async_wait(asio::redirect_error(use_awaitable, woken));
    }
  }

  [[nodiscard]] std::string Header(const HttpResponse& answer, bool sized) const {
    http::response<http::empty_body> response;
    response.result(answer.status);
    if (!answer.content_type.empty()) response.set(http::field::content_type, answer.content_type);
    if (!answer.location.empty()) response.set(http::field::location, answer.location);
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
    response.keep_alive(keep_alive_);
    if (sized) response.content_length(answer.body.size());
    std::ostringstream text;
    text << response.base();
    return text.str();
  }

  awaitable<void> Send(HttpResponse& answer) {
    const std::string header = Header(answer, true);
    std::string text = is_head_ ? "" : std::move(answer.body);
    return Write(std::move(text.insert(0, header)));
  }

  awaitable<void> Write(std::string text) {
    connection_.SetTimeout(idle_timeout_);
    co_await asio::async_write(connection_, asio::buffer(text), use_awaitable);
  }

  HttpContext& context_;
  Connection connection_;
  Duration idle_timeout_;
  beast::flat_buffer buffer_{kMaxMessageBytes};
  bool keep_alive_ = true;  ///< Whether another request may follow.

  // These two members describe the current request.
  bool is_head_ = false;
  std::string allowed_origin_;  ///< The request's origin, if it is another site that is allowed.
};

}  // namespace

awaitable<void> ServeHttp(HttpContext& context, Connection connection, bool accepted) {
  HttpSession session(context, std::move(connection));
  co_await session.Run(accepted);
}

}  // namespace dotlight::api
