#include "server/cli/frames.h"

#include <google/protobuf/util/time_util.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "base/clock.h"
#include "effects/media/decode.h"
#include "effects/media/show.h"
#include "server/cli/terminal.h"
#include "server/common/api_error.h"
#include "server/library/file_types.h"

namespace dotlight::cli {
namespace {

using google::protobuf::util::TimeUtil;

/// A stream that sends frames up to half a second ahead of their show time. The times follow the
/// daemon's own clock, so that neither network delays nor a difference between the two hosts'
/// clocks disturb them.
class PacedStream {
 public:
  /// `rate` is in frames a second. If it is 0, `Send` waits until each frame has been latched.
  PacedStream(Client& client, const StreamOptions& options, v1::PixelFormat format, double rate)
      : call_(client.StreamFrames()), rate_(rate) {
    frame_.set_zone(options.zone);
    frame_.set_priority(options.priority);
    frame_.set_format(format);
    if (rate > 0) frame_.set_timeout_ms(static_cast<std::uint32_t>(5000 + 1000 / rate));
  }

  void Send(const std::string& pixels) {
    frame_.set_pixels(pixels);
    if (rate_ > 0 && sent_ > 0) {
      *frame_.mutable_show_time() =
          start_ +
          TimeUtil::MicrosecondsToDuration(std::llround(1e6 * static_cast<double>(sent_) / rate_));
    }
    call_->Send(frame_);
    ++sent_;
    // The room is 0 until the first reply, so the first frame is always waited for. Its latch time
    // is the base for all show times.
    WaitForReplies(
        std::min<std::uint64_t>(static_cast<std::uint64_t>(rate_ / 2), reply_.room() / 2));
    if (sent_ == 1) start_ = reply_.latch_time();
  }

  /// Waits until the last frame has been shown for one frame period.
  void Finish() {
    WaitForReplies(0);
    if (rate_ > 0 && sent_ > 0) std::this_thread::sleep_for(Seconds(1 / rate_));
  }

  [[nodiscard]] std::uint64_t latched() const { return reply_.sequence(); }

 private:
  /// Reads replies until at most `max_pending` frames are still unanswered.
  void WaitForReplies(std::uint64_t max_pending) {
    while (sent_ - reply_.sequence() > max_pending) reply_ = call_->Receive();
  }

  std::unique_ptr<FrameCall> call_;
  double rate_;
  v1::StreamFramesRequest frame_;
  v1::StreamFramesResponse reply_;
  google::protobuf::Timestamp start_;
  std::uint64_t sent_ = 0;
};

effects::Size SizeOf(Client& client, const std::string& zone) {
  const v1::GetLayoutResponse layout = client.Call(v1::GetLayoutRequest());
  if (zone.empty()) return {layout.canvas().width(), layout.canvas().height()};
  try {
    const v1::Zone& found = FindMessage(layout.zones(), "zone", zone);
    return {found.width(), found.height()};
  } catch (const ApiError& refusal) {
    Refuse("{}", refusal.what());
  }
}

/// Opens a picture or a show. Returns its visual, and its length in seconds.
std::pair<std::unique_ptr<effects::Visual>, double> OpenMedia(const std::filesystem::path& file,
                                                              effects::Size size,
                                                              const PlayOptions& options) {
  if (!library::IsShow(file)) {
    auto picture = effects::LoadPicture(file, size, options.fit);
    const double seconds = picture->seconds();
    return {std::move(picture), seconds};
  }
  std::vector<std::size_t> channels(size.area());
  for (std::size_t pixel = 0; pixel < channels.size(); ++pixel)
    channels[pixel] = options.first_channel - 1 + 3 * pixel;
  auto show = std::make_unique<effects::Show>(file, channels);
  const double seconds = show->seconds();
  return {std::move(show), seconds};
}

std::string FormatMinutes(double seconds) {
  const auto whole = std::lround(seconds);
  return fmt::format("{}:{:02}", whole / 60, whole % 60);
}

}  // namespace

void Play(Client& client, const std::filesystem::path& file, const StreamOptions& stream,
          const PlayOptions& options) try {
  effects::Canvas canvas(SizeOf(client, stream.zone));
  const auto [visual, own_seconds] = OpenMedia(file, canvas.size(), options);
  const double seconds = options.seconds > 0 ? options.seconds : own_seconds;
  const double rate =
      own_seconds > 0 ? client.Call(v1::GetStatusRequest()).frames().target_rate() : 10;
  const auto frame_count = static_cast<std::uint64_t>(std::max(1.0, std::round(seconds * rate)));
  const bool endless = options.seconds == 0 && (options.loop || own_seconds == 0);

  options.on_start();
  PacedStream paced_stream(client, stream, v1::PIXEL_FORMAT_RGB8, rate);
  ProgressBar bar;
  const auto report = [&](std::uint64_t frames) {
    const double done = static_cast<double>(frames) / static_cast<double>(frame_count);
    bar.Show(done, seconds > 0 ? FormatMinutes(done * seconds) + " of " + FormatMinutes(seconds)
                               : "until Ctrl-C");
  };
  for (std::uint64_t frame = 0; endless || frame < frame_count; ++frame) {
    // The time is near the middle of the frame, so that rounding errors do not decide which of the
    // file's frames is drawn.
    visual->Draw(canvas, {(static_cast<double>(frame) + 0.49) / rate});
    paced_stream.Send(canvas.To8Bit());
    report((paced_stream.latched() - 1) % frame_count + 1);
  }
  paced_stream.Finish();
  report(frame_count);
} catch (const std::invalid_argument& refusal) {
  Refuse("cannot play {}: {}", file.string(), refusal.what());
}

void Pipe(Client& client, const StreamOptions& stream, v1::PixelFormat format, double rate) {
  const effects::Size size = SizeOf(client, stream.zone);
  // The table has the bytes of one pixel for each value of `v1::PixelFormat`.
  constexpr std::array<std::size_t, v1::PixelFormat_ARRAYSIZE> kPixelBytes{3, 3, 6, 4, 8};
  std::string pixels(size.area() * kPixelBytes.at(static_cast<std::size_t>(format)), '\0');
  const std::string shape =
      fmt::format("{} bytes, for {} by {} pixels", pixels.size(), size.width, size.height);
  if (isatty(STDIN_FILENO) != 0) Refuse("pipe frames into this; each is {}", shape);

  PacedStream paced_stream(client, stream, format, rate);
  std::size_t size_read = 0;
  while ((size_read = std::fread(pixels.data(), 1, pixels.size(), stdin)) == pixels.size())
    paced_stream.Send(pixels);
  if (std::ferror(stdin) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot read the input");
  paced_stream.Finish();
  if (size_read > 0)
    Refuse("the input ends {} bytes into a frame; each must be {}", size_read, shape);
}

void View(Client& client, bool once) {
  for (std::string rewind;; std::this_thread::sleep_for(std::chrono::milliseconds(33))) {
    const v1::GetPreviewResponse preview = client.Call(v1::GetPreviewRequest());
    const std::string text =
        DrawInText(preview.pixels(), {preview.canvas().width(), preview.canvas().height()});
    fmt::print("{}{}", rewind, text);
    std::fflush(stdout);
    if (once || isatty(STDOUT_FILENO) == 0) return;
    rewind = fmt::format("\x1b[{}F", std::ranges::count(text, '\n'));
  }
}

}  // namespace dotlight::cli
