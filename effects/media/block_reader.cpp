#include "effects/media/block_reader.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace dotlight::effects {
namespace {

using Bytes = std::span<const std::uint8_t>;
using Room = std::span<std::uint8_t>;

void Check(bool succeeded) {
  if (!succeeded) throw std::invalid_argument("its frames are damaged or cut short");
}

/// Feeds a block to a decoder piece by piece.
class Pump : public BlockReader {
 public:
  Pump(std::istream& file, std::uint64_t size) : file_(file), left_(size) {}

  void Read(Room out) final {
    while (!out.empty()) {
      if (in_.empty() && left_ > 0) {
        in_ = std::span(buffer_).first(
            static_cast<std::size_t>(std::min<std::uint64_t>(left_, buffer_.size())));
        Check(file_.read(reinterpret_cast<char*>(buffer_.data()), std::ssize(in_)).good());
        left_ -= in_.size();
      }
      const auto [taken, given] = Decode(in_, out);
      Check(taken + given > 0);
      in_ = in_.subspan(taken);
      out = out.subspan(given);
    }
  }

 private:
  /// Returns how much it took and how much it gave.
  virtual std::pair<std::size_t, std::size_t> Decode(Bytes in, Room out) = 0;

  std::istream& file_;
  std::uint64_t left_;
  std::array<std::uint8_t, 16'384> buffer_{};
  Bytes in_;
};

class Plain final : public Pump {
  using Pump::Pump;

  std::pair<std::size_t, std::size_t> Decode(Bytes in, Room out) override {
    const std::size_t size = std::min(in.size(), out.size());
    std::copy_n(in.begin(), size, out.begin());
    return {size, size};
  }
};

/// zstd refuses a window of more than 128 MiB by itself.
class Zstd final : public Pump {
  using Pump::Pump;

  std::pair<std::size_t, std::size_t> Decode(Bytes in, Room out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    Check(context_ && ZSTD_isError(ZSTD_decompressStream(context_.get(), &to, &from)) == 0);
    return {from.pos, to.pos};
  }

  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                                   ZSTD_freeDCtx};
};

class Zlib final : public Pump {
 public:
  // Adding 32 takes a gzip header as well.
  Zlib(std::istream& file, std::uint64_t size) : Pump(file, size) {
    Check(inflateInit2(&stream_, MAX_WBITS + 32) == Z_OK);
  }
  ~Zlib() override { inflateEnd(&stream_); }

 private:
  std::pair<std::size_t, std::size_t> Decode(Bytes in, Room out) override {
    stream_.next_in = in.data();
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = out.data();
    stream_.avail_out = static_cast<uInt>(out.size());
    const int result = inflate(&stream_, Z_NO_FLUSH);
    Check(result == Z_OK || result == Z_STREAM_END);
    return {in.size() - stream_.avail_in, out.size() - stream_.avail_out};
  }

  z_stream stream_{};
};

}  // namespace

std::unique_ptr<BlockReader> BlockReader::Open(Compression compression, std::istream& file,
                                               std::uint64_t size) {
  if (compression == Compression::kZstd) return std::make_unique<Zstd>(file, size);
  if (compression == Compression::kZlib) return std::make_unique<Zlib>(file, size);
  return std::make_unique<Plain>(file, size);
}

}  // namespace dotlight::effects
