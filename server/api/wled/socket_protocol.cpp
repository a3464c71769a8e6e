#include "server/api/wled/socket_protocol.h"

#include <fmt/core.h>

#include <utility>

#include "server/api/json.h"
#include "server/api/wled/describe.h"
#include "server/api/wled/routes.h"

namespace dotlight::api::wled {
namespace {

constexpr std::chrono::milliseconds kPreviewInterval{40};
constexpr std::size_t kMaxPreviewPixels = 1024;

}  // namespace

SocketProtocol::SocketProtocol(Device& device, std::string address, std::function<void()> wake)
    : device_(device),
      address_(std::move(address)),
      on_change_(device.controller().status().changes().Subscribe([this, wake = std::move(wake)] {
        if (!changed_.exchange(true)) wake();
      })) {}

std::optional<SocketProtocol::Call> SocketProtocol::OnMessage(const Message& message) try {
  if (message.binary) return std::nullopt;
  if (message.bytes.starts_with('p') && message.bytes.size() < 10) {
    result_ = "pong";
    return std::nullopt;
  }
  Call call{Parse<google::protobuf::Struct>(message.bytes)};
  if (const auto preview = Fields(call.state).Flag("lv"))
    preview_due_ = *preview ? TimePoint() : TimePoint::max();
  // The reply may show a state that lasts only a moment, so the next one is sent in any case.
  last_seen_.clear();
  return call;
} catch (const std::exception& failure) {
  result_ = ErrorJson(AsApiError(failure));
  return std::nullopt;
}

// The phone apps read every message as a state, so that is the reply to a change too.
std::string SocketProtocol::RunCall(const Call& call) const try {
  device_.Write(Fields(call.state));
  return StateAndInfo(*device_.GetView(), address_);
} catch (const std::exception& failure) {
  return ErrorJson(AsApiError(failure));
}

std::optional<SocketProtocol::Message> SocketProtocol::NextMessage(TimePoint now) {
  if (has_result()) return Message{std::exchange(result_, {})};
  if (changed_.exchange(false)) {
    const auto view = device_.GetView(/*recent=*/true);
    const std::string seen = fmt::format("{} {} {} {}", State(*view), LiveInput(*view),
                                         view->presets_changed_at, view->status.config_revision());
    if (std::exchange(last_seen_, seen) != seen) return Message{StateAndInfo(*view, address_)};
  }
  if (now < preview_due_) return std::nullopt;
  preview_due_ = now + kPreviewInterval;
  return Message{Preview(), /*binary=*/true};
}

// A large canvas is thinned out. Each side of a matrix must fit one byte.
std::string SocketProtocol::Preview() const {
  const v1::GetPreviewResponse preview = device_.controller().GetPreview({});
  const std::size_t width = preview.canvas().width();
  const std::size_t height = preview.canvas().height();
  std::size_t step = 1;
  const auto thinned = [&](std::size_t side) { return (side + step - 1) / step; };
  while (thinned(width) * thinned(height) > kMaxPreviewPixels ||
         (height > 1 && thinned(std::max(width, height)) > 255))
    ++step;
  std::string bytes{'L', 1};
  if (height > 1)
    bytes = {'L', 2, static_cast<char>(thinned(width)), static_cast<char>(thinned(height))};
  for (std::size_t y = 0; y < height; y += step) {
    for (std::size_t x = 0; x < width; x += step)
      bytes.append(preview.pixels(), 3 * (y * width + x), 3);
  }
  return bytes;
}

}  // namespace dotlight::api::wled
