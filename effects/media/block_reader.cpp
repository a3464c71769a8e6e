#include "effects/media/block_reader.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <new>
#include <stdexcept>
#include <utility>

namespace dotlight::effects {
namespace {

using Bytes = std::span<const std::uint8_t>;
using MutableBytes = std::span<std::uint8_t>;

void Check(bool succeeded) {
  if (!succeeded) throw std::invalid_argument("its frames are damaged or cut short");
}

/// Feeds a block to a decoder piece by piece.
class BufferedReader : public BlockReader {
 public:
  BufferedReader(std::istream& file, std::uint64_t size) : file_(file), remaining_(size) {}

  void Read(MutableBytes out) final {
    while (!out.empty()) {
      if (in_.empty() && remaining_ > 0) {
        in_ = std::span(buffer_).first(
            static_cast<std::size_t>(std::min<std::uint64_t>(remaining_, buffer_.size())));
        Check(file_.read(reinterpret_cast<char*>(buffer_.data()), std::ssize(in_)).good());
        remaining_ -= in_.size();
      }
      const auto [consumed, produced] = Decode(in_, out);
      // A decoder that makes no progress has run out of data.
      Check(consumed + produced > 0);
      in_ = in_.subspan(consumed);
      out = out.subspan(produced);
    }
  }

 private:
  /// Returns the number of bytes that it read from `in`, and the number that it wrote to `out`.
  virtual std::pair<std::size_t, std::size_t> Decode(Bytes in, MutableBytes out) = 0;

  std::istream& file_;
  std::uint64_t remaining_;
  std::array<std::uint8_t, 16'384> buffer_{};
  Bytes in_;
};

class UncompressedReader final : public BufferedReader {
  using BufferedReader::BufferedReader;

  std::pair<std::size_t, std::size_t> Decode(Bytes in, MutableBytes out) override {
    const std::size_t size = std::min(in.size(), out.size());
    std::copy_n(in.begin(), size, out.begin());
    return {size, size};
  }
};

/// Decodes zstd. The file chooses the size of the decoder's window, up to 128 MiB. Its pages use
/// memory only as far as they are filled.
class ZstdReader final : public BufferedReader {
 public:
  ZstdReader(std::istream& file, std::uint64_t size, ReserveMemory reserve)
      : BufferedReader(file, size), reserve_(std::move(reserve)) {}

 private:
  std::pair<std::size_t, std::size_t> Decode(Bytes in, MutableBytes out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    if (!context_) throw std::bad_alloc();
    const std::size_t result = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    Check(ZSTD_isError(result) == 0);
    filled_ = std::min(filled_ + to.pos, ZSTD_sizeof_DCtx(context_.get()));
    reserve_(filled_);
    return {from.pos, to.pos};
  }

  ReserveMemory reserve_;
  std::size_t filled_ = 0;
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                                   ZSTD_freeDCtx};
};

class ZlibReader final : public BufferedReader {
 public:
  // Adding 32 to the window bits makes zlib accept a gzip header as well.
  ZlibReader(std::istream& file, std::uint64_t size) : BufferedReader(file, size) {
    Check(inflateInit2(&stream_, MAX_WBITS + 32) == Z_OK);
  }
  ~ZlibReader() override { inflateEnd(&stream_); }

 private:
  std::pair<std::size_t, std::size_t> Decode(Bytes in, MutableBytes out) override {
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
                                               std::uint64_t size, ReserveMemory reserve) {
  if (compression == Compression::kZstd)
    return std::make_unique<ZstdReader>(file, size, std::move(reserve));
  if (compression == Compression::kZlib) return std::make_unique<ZlibReader>(file, size);
  return std::make_unique<UncompressedReader>(file, size);
}

}  // namespace dotlight::effects
