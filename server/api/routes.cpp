#include "server/api/routes.h"

#include <fmt/core.h>

#include <map>

#include "config/address.h"
#include "config/text.h"
#include "server/api/json.h"
#include "server/api/methods.h"
#include "server/dashboard/assets.h"

namespace dotlight::api {
namespace {

using control::ApiError;
using control::Controller;
using control::ErrorCode;

constexpr std::string_view kMethodPrefix = "/api/v1/";
constexpr std::string_view kJson = "application/json";

using Method = std::string (*)(Controller&, std::string_view body);

template <typename Request>
Request Parse(std::string_view body) {
  Request request;
  FromJson(body, request);
  return request;
}

Method FindMethod(std::string_view name) {
#define METHOD(owner, Name)                                       \
  {#Name, [](Controller& controller, std::string_view body) {     \
     return ToJson((owner).Name(Parse<v1::Name##Request>(body))); \
   }},
  static const std::map<std::string_view, Method> kMethods{DOTLIGHT_UNARY_METHODS(METHOD)};
#undef METHOD
  if (const auto found = kMethods.find(name); found != kMethods.end()) return found->second;

  std::vector<std::string_view> names;
  names.reserve(kMethods.size());
  for (const auto& entry : kMethods) names.push_back(entry.first);
  throw control::NotFound("unary method", name, names);
}

unsigned HttpStatus(ErrorCode code) {
  switch (code) {
    case ErrorCode::kNotFound:
      return 404;
    case ErrorCode::kPermissionDenied:
      return 403;
    case ErrorCode::kResourceExhausted:
      return 429;
    case ErrorCode::kInvalidArgument:
    case ErrorCode::kFailedPrecondition:
      return 400;
    case ErrorCode::kInternal:
      break;
  }
  return 500;
}

HttpResponse WrongMethod(std::string_view allowed) {
  HttpResponse response = Failure(
      405, ApiError(ErrorCode::kInvalidArgument, fmt::format("this address takes {}", allowed)));
  response.allow = allowed;
  return response;
}

HttpResponse Success(std::string_view content_type, std::string body) {
  return {.status = 200, .content_type = content_type, .body = std::move(body), .allow = {}};
}

HttpResponse FindPage(std::string_view path) {
  if (path == "/healthz") return Success("text/plain", "ok\n");
  if (path == kWebSocketPath) {
    throw ApiError(ErrorCode::kInvalidArgument, "this address takes a WebSocket");
  }
  for (const dashboard::Asset& asset : dashboard::Assets()) {
    if (asset.path == path) return Success(asset.content_type, std::string(asset.content));
  }
  throw ApiError(ErrorCode::kNotFound, "there is nothing at " + config::Quote(path));
}

bool IsLoopbackHost(std::string_view host) {
  if (host == "[::1]" || host.starts_with("[::1]:")) return true;
  const auto address = config::ParseAddress(std::string(host.substr(0, host.find(':'))));
  return address && config::IsLoopback(*address);
}

}  // namespace

std::optional<HttpResponse> RefuseForeign(const HttpRequest& request) {
  const auto refuse = [](const std::string& cause) {
    return Failure(403, ApiError(ErrorCode::kPermissionDenied, cause));
  };
  if (!request.host.empty() && !IsLoopbackHost(request.host)) {
    return refuse(fmt::format("the host {} is not this daemon's; use localhost or 127.0.0.1",
                              config::Quote(request.host)));
  }
  if (!request.origin.empty() && request.origin != fmt::format("http://{}", request.host)) {
    return refuse(
        fmt::format("pages from {} may not use this daemon", config::Quote(request.origin)));
  }
  return std::nullopt;
}

HttpResponse Route(Controller& controller, const HttpRequest& request) {
  try {
    if (request.path.starts_with(kMethodPrefix)) {
      const Method method = FindMethod(request.path.substr(kMethodPrefix.size()));
      if (request.method != "POST") return WrongMethod("POST");
      return Success(kJson, method(controller, request.body) + "\n");
    }
    HttpResponse page = FindPage(request.path);
    if (request.method != "GET" && request.method != "HEAD") return WrongMethod("GET, HEAD");
    return page;
  } catch (const ApiError& error) {
    return Failure(HttpStatus(error.code()), error);
  }
}

HttpResponse Failure(unsigned status, const ApiError& error) {
  HttpResponse response = Success(kJson, ToJson(ToMessage(error)) + "\n");
  response.status = status;
  return response;
}

}  // namespace dotlight::api
