#include <webp/decode.h>
#include <webp/demux.h>

#include <algorithm>
#include <memory>
#include <new>
#include <vector>

#include "base/text.h"
#include "effects/media/formats.h"
#include "effects/media/frame_writer.h"

namespace dotlight::effects {
namespace {

void RequireWebp(bool succeeded) {
  if (!succeeded) Refuse("it is a WebP that is damaged or cut short");
}

Size SizeOf(const WebPIterator& frame) {
  return {static_cast<std::size_t>(frame.width), static_cast<std::size_t>(frame.height)};
}

/// Returns the memory that libwebp takes for a frame. It keeps all of a lossless picture, and all
/// of any transparency, but otherwise only a few rows.
std::size_t DecoderBytes(const WebPIterator& frame) {
  constexpr int kLossy = 1;
  WebPBitstreamFeatures features{};
  RequireWebp(WebPGetFeatures(frame.fragment.bytes, frame.fragment.size, &features) ==
              VP8_STATUS_OK);
  const bool whole = features.format != kLossy || frame.has_alpha != 0;
  return (whole ? 5 * SizeOf(frame).area() : 0) + 256 * SizeOf(frame).width;
}

/// Returns the RGBA pixels of a frame, scaled to `size`.
std::vector<std::uint8_t> DecodeWebpFrame(const WebPIterator& frame, Size size) {
  std::vector<std::uint8_t> rgba(4 * size.area());
  WebPDecoderConfig config{};
  RequireWebp(WebPInitDecoderConfig(&config) != 0);
  config.options.use_scaling = size != SizeOf(frame) ? 1 : 0;
  config.options.scaled_width = static_cast<int>(size.width);
  config.options.scaled_height = static_cast<int>(size.height);
  config.output.colorspace = MODE_RGBA;
  config.output.is_external_memory = 1;
  config.output.u.RGBA = {rgba.data(), static_cast<int>(4 * size.width), rgba.size()};
  const VP8StatusCode status = WebPDecode(frame.fragment.bytes, frame.fragment.size, &config);
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  RequireWebp(status == VP8_STATUS_OK);
  return rgba;
}

}  // namespace

// Browsers do not turn a WebP as its Exif data says, so neither does this.
void DecodeWebp(std::string_view file, const PictureOutput& output) {
  const WebPData data{reinterpret_cast<const std::uint8_t*>(file.data()), file.size()};
  // The list of frames takes a few times the size of the smallest frames that a file can have.
  output.reserve(3 * file.size());
  const std::unique_ptr<WebPDemuxer, void (*)(WebPDemuxer*)> demuxer(
      WebPDemuxPartial(&data, nullptr), WebPDemuxDelete);
  WebPIterator frame{};
  RequireWebp(demuxer && WebPDemuxGetFrame(demuxer.get(), 1, &frame) != 0 && frame.complete != 0);
  const Size size = CheckPictureSize(WebPDemuxGetI(demuxer.get(), WEBP_FF_CANVAS_WIDTH),
                                     WebPDemuxGetI(demuxer.get(), WEBP_FF_CANVAS_HEIGHT));
  std::vector<WebPIterator> frames;
  std::size_t bytes = 0;
  do {
    RequireWebp(
        Rect{0, 0, size}.Contains({static_cast<std::size_t>(frame.x_offset),
                                   static_cast<std::size_t>(frame.y_offset), SizeOf(frame)}));
    frames.push_back(frame);
    CheckFrameCount(frames.size(), size, output.size);
    bytes = std::max(bytes, DecoderBytes(frame));
  } while (WebPDemuxNextFrame(&frame) != 0 && frame.complete != 0);

  FrameWriter writer(output, size, frames.size(), bytes);
  const bool fills = !writer.animated() && SizeOf(frames[0]) == size;
  const std::size_t factor = fills ? writer.scaler().ChooseShrinkage() : 1;
  const auto shrunk = [&](Size full) {
    return Size{(full.width + factor - 1) / factor, (full.height + factor - 1) / factor};
  };
  output.reserve(bytes + (writer.animated() ? 12 : 4) * shrunk(size).area());
  for (const WebPIterator& each : frames) {
    using enum FrameRule::Disposal;
    writer.BeginFrame({each.duration / 1000.0,
                       each.dispose_method == WEBP_MUX_DISPOSE_BACKGROUND ? kClear : kKeep,
                       each.blend_method == WEBP_MUX_NO_BLEND});
    const auto [width, height] = shrunk(SizeOf(each));
    const std::vector<std::uint8_t> rgba = DecodeWebpFrame(each, {width, height});
    for (std::size_t y = 0; y < height; ++y) {
      writer.AddRow(static_cast<std::size_t>(each.y_offset) + y,
                    std::span(rgba).subspan(4 * y * width, 4 * width),
                    {static_cast<std::size_t>(each.x_offset), 1});
    }
    writer.EndFrame();
  }
}

}  // namespace dotlight::effects
