#include "server/api/http/routes.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/text.h"
#include "server/api/http/metrics.h"
#include "server/api/json.h"
#include "server/api/methods.h"
#include "server/dashboard/assets.h"

namespace dotlight::api {
namespace {

constexpr std::string_view kMethodPrefix = "/api/v1/";
constexpr std::string_view kMetricsPath = "/metrics";
constexpr std::string_view kJson = "application/json";

using Method = std::string (*)(Controller&, std::string_view body);

Method FindMethod(std::string_view name) {
#define METHOD(service, Name)                                        \
  {#Name, [](Controller& controller, std::string_view body) {        \
     return ToJson(controller.Name(Parse<v1::Name##Request>(body))); \
   }},
  static const std::map<std::string_view, Method> kMethods{DOTLIGHT_UNARY_METHODS(METHOD)};
#undef METHOD
  return FindNamed(kMethods, "unary method", name);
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
    case ErrorCode::kUnauthenticated:
      return 401;
    case ErrorCode::kUnavailable:
      return 503;
    case ErrorCode::kInternal:
      break;
  }
  return 500;
}

HttpResponse WrongMethod(std::string_view allowed) {
  HttpResponse response =
      Failure({ErrorCode::kInvalidArgument, fmt::format("this address takes {}", allowed)}, 405);
  response.allow = allowed;
  return response;
}

HttpResponse Success(std::string_view content_type, std::string body) {
  return {.status = 200, .content_type = content_type, .body = std::move(body), .allow = {}};
}

HttpResponse FindPage(Controller& controller, std::string_view path) {
  if (path == kMetricsPath) {
    return Success("text/plain; version=0.0.4; charset=utf-8", Metrics(controller.GetStatus({})));
  }
  if (path == "/healthz") return Success("text/plain", "ok\n");
  if (path == kWebSocketPath) Refuse("this address takes a WebSocket");
  for (const dashboard::Asset& asset : dashboard::Assets()) {
    if (asset.path == path) return Success(asset.content_type, std::string(asset.content));
  }
  Refuse(ErrorCode::kNotFound, "there is nothing at {}", Quote(path));
}

}  // namespace

bool IsPublic(std::string_view path) {
  return !path.starts_with(kMethodPrefix) && path != kWebSocketPath && path != kMetricsPath;
}

CallKind KindOf(std::string_view method) {
  constexpr auto kQuick =
      std::to_array<std::string_view>({"GetStatus", "GetPreview", "GetScenes", "GetSound",
                                       "SetBrightness", "SetStandby", kMetricsPath});
  if (method.starts_with(kMethodPrefix)) method.remove_prefix(kMethodPrefix.size());
  if (std::ranges::count(kQuick, method) > 0) return CallKind::kQuick;
  if (method == "SetLight") return CallKind::kChange;
  if (method == "ReloadConfig") return CallKind::kReload;
  return method == "GetLayout" || method == "GetSimulation" ? CallKind::kLarge : CallKind::kOther;
}

std::string Call(Controller& controller, Role role, std::string_view method,
                 std::string_view request) {
  const Method found = FindMethod(method);
  CheckPermission(role, method);
  return found(controller, request);
}

HttpResponse Route(Controller& controller, Role role, std::string_view verb, std::string_view path,
                   std::string_view body) {
  try {
    if (path.starts_with(kMethodPrefix)) {
      if (verb != "POST") return WrongMethod("POST");
      return Success(kJson, Call(controller, role, path.substr(kMethodPrefix.size()), body) + "\n");
    }
    HttpResponse page = FindPage(controller, path);
    if (verb != "GET" && verb != "HEAD") return WrongMethod("GET, HEAD");
    return page;
  } catch (const std::exception& failure) {
    return Failure(AsApiError(failure));
  }
}

HttpResponse Failure(const ApiError& error, unsigned status) {
  HttpResponse response = Success(kJson, ToJson(ToMessage(error)) + "\n");
  response.status = status == 0 ? HttpStatus(error.code()) : status;
  return response;
}

}  // namespace dotlight::api
