#include "server/api/wled/routes.h"

#include <fmt/core.h>

#include "server/api/json.h"
#include "server/api/wled/describe.h"

namespace dotlight::api::wled {
namespace {

constexpr std::string_view kJsonType = "application/json";

std::string Document(const View& view, std::string_view path, const std::string& address) {
  const Lists& lists = *view.lists;
  if (path == "/json") {
    return fmt::format(R"({{"state":{},"info":{},"effects":{},"palettes":{}}})", State(view),
                       Info(view, address), lists.Effects(), lists.Palettes());
  }
  if (path == "/json/state") return State(view);
  if (path == "/json/info") return Info(view, address);
  if (path == "/json/si") return StateAndInfo(view, address);
  if (path == "/json/eff" || path == "/json/effects") return lists.Effects();
  if (path == "/json/pal" || path == "/json/palettes") return lists.Palettes();
  if (path == "/presets.json") return lists.Presets();
  if (path == "/json/nodes") return R"({"nodes":[]})";
  if (path == "/json/cfg") return "{}";
  Refuse(ErrorCode::kNotFound, "there is nothing at {}", Quote(path));
}

// The phone apps show the page at "/" as the light's own controls.
HttpResponse ToDashboard(const config::Config& config, const Request& request) {
  const Ipv4Address address = config.api_address();
  const bool same_host = address == kAnyAddress || FormatAddress(address) == request.address;
  if (!same_host && IsLoopback(address))
    return {.content_type = "text/plain",
            .body = "This is Dotlight. Its dashboard is open only on its own host.\n"};
  const std::string_view name = request.host.substr(0, request.host.find(':'));
  std::string host = name.empty() ? request.address : std::string(name);
  if (!same_host) host = FormatAddress(address);
  return {.status = 302,
          .location = fmt::format("{}://{}:{}/", config.api.tls ? "https" : "http", host,
                                  config.api.http_port)};
}

std::string Write(Device& device, std::string_view path, const Request& request) {
  if (path != "/json" && path != "/json/state" && path != "/json/si")
    Refuse(ErrorCode::kPermissionDenied,
           "only the state can be changed here; use Dotlight's dashboard");
  const auto object = Parse<google::protobuf::Struct>(request.body);
  const bool verbose = Fields(object).Flag("v").value_or(false);
  device.Write(Fields(object));
  return verbose ? Document(*device.GetView(), path, request.address) : R"({"success":true})";
}

}  // namespace

HttpResponse Route(Device& device, const Request& request) try {
  std::string_view path = request.path;
  while (path.ends_with('/')) path.remove_suffix(1);
  if (request.verb == "POST" || request.verb == "PUT")
    return {.content_type = kJsonType, .body = Write(device, path, request)};
  if (request.verb != "GET" && request.verb != "HEAD")
    return {.status = 405, .allow = "GET, HEAD, POST, PUT"};
  if (path.empty()) return ToDashboard(*device.controller().config(), request);
  return {.content_type = kJsonType, .body = Document(*device.GetView(), path, request.address)};
} catch (const std::exception& failure) {
  HttpResponse response = Failure(AsApiError(failure));
  response.body = ErrorJson(AsApiError(failure));
  return response;
}

// xLights ignores the status of a response, and looks for the word "error". WLED gives the number 9
// for a request that it cannot read.
std::string ErrorJson(const ApiError& error) {
  return fmt::format(R"({{"error":9,"message":{}}})", JsonString(error.what()));
}

}  // namespace dotlight::api::wled
