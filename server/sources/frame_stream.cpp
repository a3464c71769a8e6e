#include "server/sources/frame_stream.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "server/common/api_error.h"
#include "server/common/narrow.h"
#include "server/common/timestamp.h"
#include "server/common/zones.h"

namespace dotlight::sources {
namespace {

constexpr std::chrono::milliseconds kDefaultTimeout{5000};
constexpr std::chrono::milliseconds kMaxTimeout = std::chrono::hours(24);
constexpr Seconds kMaxAhead = std::chrono::minutes(1);

/// Returns how many frames of one stream may wait for their show time. A large canvas allows fewer,
/// to limit the memory that they use.
std::size_t MaxWaitingFrames(const config::Config& config) {
  return std::min<std::size_t>(64, 8 * config::kMaxCanvasPixels / config.canvas.area());
}

effects::Rect RegionOf(const v1::StreamFramesRequest& request, const config::Config& config) {
  if (!request.has_region()) {
    const effects::Rect rect = FindZone(config, request.zone()).rect;
    if (rect.size.area() == 0)
      Refuse("the zone {} is on other hosts of the wall", Quote(request.zone()));
    return rect;
  }
  const v1::Region& region = request.region();
  const auto [width, height] = config.canvas;
  if (region.width() == 0 || region.height() == 0 ||
      std::uint64_t{region.x()} + region.width() > width ||
      std::uint64_t{region.y()} + region.height() > height) {
    Refuse("a region of {} by {} at ({}, {}) is not a part of the canvas, which is {} by {}",
           region.width(), region.height(), region.x(), region.y(), width, height);
  }
  return {region.x(), region.y(), {region.width(), region.height()}};
}

void DecodePixels(const v1::StreamFramesRequest& request, effects::Canvas& canvas) {
  const v1::PixelFormat format = request.format();
  const bool white = format == v1::PIXEL_FORMAT_RGBW8 || format == v1::PIXEL_FORMAT_RGBW16;
  const bool wide = format == v1::PIXEL_FORMAT_RGB16 || format == v1::PIXEL_FORMAT_RGBW16;
  const std::size_t expected = canvas.size().area() * (white ? 4 : 3) * (wide ? 2 : 1);
  if (request.pixels().size() != expected) {
    Refuse("a frame must have {} bytes ({} by {} pixels, in {}RGB{}), but has {}", expected,
           canvas.size().width, canvas.size().height, wide ? "16-bit " : "", white ? "W" : "",
           request.pixels().size());
  }
  auto byte = request.pixels().begin();
  // A 16-bit value is little-endian. An 8-bit value is repeated in both bytes, so 255 is full.
  const auto next = [&] {
    const auto low = static_cast<std::uint8_t>(*byte++);
    return static_cast<std::uint16_t>((wide ? static_cast<std::uint8_t>(*byte++) : low) << 8 | low);
  };
  for (effects::Color& color : canvas.pixels()) {
    color = {next(), next(), next(), white ? next() : std::uint16_t{0}, white};
  }
}

v1::StreamFramesResponse MakeReply(const frame::Snapshot& snapshot, std::size_t slot,
                                   const config::Config& config, const Clock& clock) {
  const frame::LatchedFrame& latched = snapshot.latched_frames[slot];
  v1::StreamFramesResponse reply;
  reply.set_sequence(latched.id.sequence);
  reply.set_covered(!latched.shown);
  reply.set_frame_number(latched.frame_number);
  *reply.mutable_latch_time() =
      ToTimestamp(std::chrono::system_clock::now() - (clock.Now() - latched.latched_at));
  reply.set_frame_period_s(1 / config.frame_rate);
  reply.set_dropped(snapshot.source_states[slot].dropped);
  reply.set_room(Narrow(MaxWaitingFrames(config)));
  return reply;
}

}  // namespace

FrameStream::FrameStream(frame::SourceTable& sources, std::string name,
                         const SharedValue<config::Config>& config, const frame::Monitor& monitor,
                         const Clock& clock, ReplyHandler on_reply)
    : source_(sources.Open(std::move(name))), config_(config), clock_(clock) {
  if (!source_) {
    Refuse(ErrorCode::kResourceExhausted, "there are already {} sources, which is the limit",
           render::kMaxSources);
  }
  answered_.source = source_->id();
  subscription_ = monitor.OnEveryFrame([this, &monitor, on_reply = std::move(on_reply)] {
    monitor.Inspect([&](const frame::Snapshot& snapshot) {
      const render::FrameId latched = snapshot.latched_frames[source_->slot()].id;
      if (latched.source != answered_.source || latched == answered_) return;
      answered_ = latched;
      on_reply(MakeReply(snapshot, source_->slot(), *config_.Get(), clock_));
    });
  });
}

std::uint64_t FrameStream::Push(const v1::StreamFramesRequest& request) {
  const auto config = config_.Get();
  region_.rect = CheckSettings(request, *config);
  region_.pixels.Reshape(region_.rect.size);
  DecodePixels(request, region_.pixels);

  const TimePoint due = Due(request, config->frame_rate);
  if (source_->CountWaitingWith(due) > MaxWaitingFrames(*config)) {
    Refuse(ErrorCode::kResourceExhausted,
           "{} frames already wait for their time, which is the limit; send "
           "another for each reply",
           MaxWaitingFrames(*config));
  }
  region_.expires = std::max(due, clock_.Now()) +
                    (request.timeout_ms() == 0 ? kDefaultTimeout
                                               : std::chrono::milliseconds(request.timeout_ms()));
  const int priority =
      request.priority() == 0 ? config::kDefaultPriority : static_cast<int>(request.priority());
  if (!std::exchange(begun_, true) && !request.name().empty()) source_->PrefixName(request.name());
  return source_->Publish({&region_, 1}, priority, {}, due).sequence;
}

effects::Rect FrameStream::CheckSettings(const v1::StreamFramesRequest& request,
                                         const config::Config& config) {
  const auto check = [](const char* name, std::int64_t value, std::int64_t max) {
    if (value > max) Refuse("{} must be at most {}, but is {}", name, max, value);
  };
  check("priority", request.priority(), config::kMaxPriority);
  check("timeout_ms", request.timeout_ms(), kMaxTimeout.count());
  if (!v1::PixelFormat_IsValid(request.format()))
    Refuse("there is no pixel format {}", static_cast<int>(request.format()));
  if (request.name().size() > 64 || !IsPrintable(request.name()))
    Refuse("name must be one line of up to 64 bytes, but is {}", Quote(request.name()));
  return RegionOf(request, config);
}

TimePoint FrameStream::Due(const v1::StreamFramesRequest& request, double frame_rate) const {
  if (!request.has_show_time()) return {};
  const Seconds ahead = Seconds(static_cast<double>(request.show_time().seconds()) +
                                1e-9 * request.show_time().nanos()) -
                        std::chrono::system_clock::now().time_since_epoch();
  if (ahead > kMaxAhead) {
    Refuse("show_time is {:.0f} s ahead of the daemon's clock; the limit is {}", ahead.count(),
           kMaxAhead.count());
  }
  if (ahead <= Seconds()) return {};
  // A frame is shown on the first tick after it is due. Subtracting half a frame period makes that
  // the tick nearest to the show time.
  return clock_.Now() + std::chrono::round<Duration>(ahead - Seconds(0.5 / frame_rate));
}

}  // namespace dotlight::sources
