#include "effects/media/decode.h"

#include <fstream>
#include <string>
#include <utility>

#include "base/text.h"
#include "effects/media/formats.h"
#include "effects/media/scaler.h"

namespace dotlight::effects {
namespace {

std::string ReadPictureFile(const std::filesystem::path& path, const ReserveMemory& reserve) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) Refuse("it cannot be read: {}", error.message());
  if (size > Picture::kMaxFileBytes)
    Refuse("it is larger than the limit of {} MiB", Picture::kMaxFileBytes / kMebibyte);
  reserve(size);
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    Refuse("it cannot be read; are its permissions right?");
  return bytes;
}

}  // namespace

Size CheckPictureSize(std::size_t width, std::size_t height) {
  if (width > 0 && height > 0 && width <= Picture::kMaxPixels / height) return {width, height};
  Refuse("it is {} by {} pixels; the limit is {} million", width, height,
         Picture::kMaxPixels / 1'000'000);
}

void DecodePicture(const std::filesystem::path& path, PictureOutput output) {
  const std::string file = ReadPictureFile(path, output.reserve);
  // The decoders count only their own memory. The file and the scaler come on top of that.
  const std::size_t common = file.size() + Scaler::Bytes(output.size);
  output.reserve = [common, reserve = std::move(output.reserve)](std::size_t bytes) {
    reserve(common + bytes);
  };
  if (file.starts_with("\xFF\xD8")) {
    DecodeJpeg(file, output);
  } else if (file.starts_with("\x89PNG")) {
    DecodePng(file, output);
  } else if (file.starts_with("GIF8")) {
    DecodeGif(file, output);
  } else if (file.starts_with("RIFF") && file.find("WEBP") == 8) {
    DecodeWebp(file, output);
  } else if (file.starts_with("BM")) {
    DecodeBmp(file, output);
  } else {
    Refuse("it holds no PNG, JPEG, GIF, WebP or BMP picture");
  }
}

std::unique_ptr<Picture> LoadPicture(const std::filesystem::path& path, Size size, Fit fit) {
  std::unique_ptr<Picture> picture;
  PictureOutput output{size, fit};
  output.on_frame_count = [&](std::size_t count) {
    picture = std::make_unique<Picture>(size, count);
  };
  output.on_frame = [&](const Canvas& frame, double seconds) { picture->AddFrame(frame, seconds); };
  DecodePicture(path, std::move(output));
  return picture;
}

}  // namespace dotlight::effects
