#include "server/control/frame_stream.h"

#include <fmt/core.h>

#include <chrono>
#include <utility>

#include "server/control/api_error.h"

namespace dotlight::control {
namespace {

constexpr std::chrono::milliseconds kDefaultTimeout{5000};
constexpr std::chrono::milliseconds kMaxTimeout = std::chrono::hours(24);

v1::StreamFramesResponse MakeReply(const engine::Receipt& receipt, const hal::Clock& clock) {
  v1::StreamFramesResponse reply;
  reply.set_sequence(receipt.id.sequence);
  reply.set_covered(!receipt.shown);
  reply.set_frame_number(receipt.frame_number);

  const Duration age = clock.Now() - receipt.latched_at;
  const Duration since_1970 = std::chrono::system_clock::now().time_since_epoch() - age;
  const auto seconds = std::chrono::floor<std::chrono::seconds>(since_1970);
  reply.mutable_latch_time()->set_seconds(seconds.count());
  reply.mutable_latch_time()->set_nanos(static_cast<std::int32_t>((since_1970 - seconds).count()));
  return reply;
}

}  // namespace

FrameStream::FrameStream(std::unique_ptr<engine::Source> source, effects::Size canvas,
                         Monitor& monitor, const hal::Clock& clock, ReplyHandler on_reply)
    : source_(std::move(source)),
      canvas_(canvas),
      subscription_(monitor.Subscribe(
          [&clock, slot = source_->slot(), answered = engine::FrameId{.source = source_->id()},
           on_reply = std::move(on_reply)](const engine::Snapshot& snapshot) mutable {
            const engine::Receipt& receipt = snapshot.receipts[slot];
            if (receipt.id.source != answered.source || receipt.id == answered) return;
            answered = receipt.id;
            on_reply(MakeReply(receipt, clock));
          })) {}

std::uint64_t FrameStream::Push(const v1::StreamFramesRequest& request) {
  CheckSettings(request);
  const std::string& pixels = request.pixels();
  if (pixels.size() != 3 * canvas_.area()) {
    throw ApiError(ErrorCode::kInvalidArgument,
                   fmt::format("a frame must have {} bytes ({} by {} pixels, in RGB), but has {}",
                               3 * canvas_.area(), canvas_.width, canvas_.height, pixels.size()));
  }
  const int priority =
      request.priority() == 0 ? config::kDefaultPriority : static_cast<int>(request.priority());
  const auto timeout =
      request.timeout_ms() == 0 ? kDefaultTimeout : std::chrono::milliseconds(request.timeout_ms());
  const std::span rgb(reinterpret_cast<const std::uint8_t*>(pixels.data()), pixels.size());
  return source_->Publish(rgb, priority, timeout).sequence;
}

void FrameStream::CheckSettings(const v1::StreamFramesRequest& request) {
  const auto check = [](const char* name, std::int64_t value, std::int64_t max) {
    if (value <= max) return;
    throw ApiError(ErrorCode::kInvalidArgument,
                   fmt::format("{} must be at most {}, but is {}", name, max, value));
  };
  check("priority", request.priority(), config::kMaxPriority);
  check("timeout_ms", request.timeout_ms(), kMaxTimeout.count());
}

}  // namespace dotlight::control
