#include "effects/media/show.h"

#include <gmock/gmock.h>
#include <zlib.h>
#include <zstd.h>

#include "tests/support/temp_folder.h"
#include "tests/support/visuals.h"

namespace dotlight::effects {
namespace {

using test::HexOf;
using testing::HasSubstr;

std::string LittleEndian(std::size_t value, std::size_t size) {
  std::string bytes;
  for (; size > 0; --size, value >>= 8) bytes += static_cast<char>(value);
  return bytes;
}

/// Builds a show with 25 ms frames, following FPP's description of the format. In frame f, stored
/// channel c has the value f + c.
struct FseqBuilder {
  std::size_t version = 2;
  std::size_t compression = 0;
  std::size_t channels = 6;
  std::size_t frames = 30;
  std::size_t frames_per_block = 10;
  std::vector<Fseq::Range> ranges{};

  [[nodiscard]] std::string Block(std::size_t first, std::size_t count) const {
    std::string raw;
    for (std::size_t i = 0; i < count * channels; ++i)
      raw += static_cast<char>(first + i / channels + i % channels);
    if (compression == 0) return raw;
    std::string packed(raw.size() + 200, '\0');
    uLongf size = packed.size();
    if (compression == 1) size = ZSTD_compress(packed.data(), size, raw.data(), raw.size(), 1);
    if (compression == 2)
      compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<Bytef*>(raw.data()),
               raw.size());
    return packed.substr(0, size);
  }

  [[nodiscard]] std::string File() const {
    std::string tables;
    std::string data;
    for (std::size_t first = 0; first < frames; first += frames_per_block) {
      const std::string block = Block(first, std::min(frames_per_block, frames - first));
      data += block;
      if (compression != 0) tables += LittleEndian(first, 4) + LittleEndian(block.size(), 4);
    }
    if (compression != 0) tables += LittleEndian(0, 8);
    const std::size_t blocks = tables.size() / 8;
    for (const auto& [first, count] : ranges)
      tables += LittleEndian(first, 3) + LittleEndian(count, 3);
    const std::string rest = version == 1 ? LittleEndian(0, 8)
                                          : LittleEndian(compression | blocks >> 8 << 4, 1) +
                                                LittleEndian(blocks, 1) +
                                                LittleEndian(ranges.size(), 10) + tables;
    const std::string note = LittleEndian(8, 2) + "spabc" + '\0';
    return "PSEQ" + LittleEndian(20 + rest.size() + note.size(), 2) +
           LittleEndian(version << 8, 2) + LittleEndian(20 + rest.size(), 2) +
           LittleEndian(channels, 4) + LittleEndian(frames, 4) + LittleEndian(25, 2) + rest + note +
           data + "trailing";
  }
};

class Shows : public testing::Test {
 protected:
  std::string ThrownMessage(const std::string& file) {
    return test::ThrownMessage([&] {
      Show show(temp_.Write("a.fseq", file), {0});
      for (int frame = 0; frame < 30; ++frame) test::Render(show, {1, 1}, 0.025 * frame + 0.001);
    });
  }

  test::TempFolder temp_;
};

TEST_F(Shows, PlayByTimeInAnyOrderAndLoop) {
  for (const FseqBuilder& builder :
       std::vector<FseqBuilder>{{.version = 1}, {}, {.compression = 1}, {.compression = 2}}) {
    Show show(temp_.Write("a.fseq", builder.File()), {3, SIZE_MAX});
    for (const unsigned frame : {0U, 0U, 1U, 9U, 10U, 29U, 25U, 3U, 31U}) {
      const auto pixels = test::Render(show, {2, 1}, 0.025 * frame + 0.02);
      EXPECT_EQ(HexOf(pixels[0]), 0x030405 + 0x010101 * (frame % 30)) << builder.compression;
      EXPECT_EQ(pixels[1], Color());
    }
  }
}

TEST_F(Shows, CountBlocksPast255) {
  Fseq file(temp_.Write(
      "a.fseq", FseqBuilder{.compression = 1, .frames = 300, .frames_per_block = 1}.File()));
  EXPECT_EQ(file.Read(299)[0], 299 - 256);
}

TEST_F(Shows, ScatterSparseRanges) {
  const auto path =
      temp_.Write("a.fseq", FseqBuilder{.compression = 1, .ranges = {{900, 2}, {100, 4}}}.File());
  Show show(path, {101, 900});
  const auto pixels = test::Render(show, {2, 1}, 0.03);
  EXPECT_EQ(std::pair(HexOf(pixels[0]), HexOf(pixels[1])), std::pair(0x040506U, 0x010200U));
  EXPECT_THAT(test::ThrownMessage([&] { Show(path, {0}); }), HasSubstr("from 101 to 902"));
}

TEST_F(Shows, AreRefusedWithTheirCause) {
  const std::string file = FseqBuilder{.compression = 1}.File();
  const auto with = [&](std::size_t offset, const std::string& bytes) {
    return std::string(file).replace(offset, bytes.size(), bytes);
  };
  EXPECT_EQ(ThrownMessage(file), "");
  EXPECT_THAT(ThrownMessage(""), HasSubstr("not an FSEQ show"));
  EXPECT_THAT(ThrownMessage(with(7, "\3")), HasSubstr("version 3"));
  EXPECT_THAT(ThrownMessage(with(10, LittleEndian(0xFFFFFFFF, 4))), HasSubstr("the limit is"));
  EXPECT_THAT(ThrownMessage(with(18, LittleEndian(0, 1))), HasSubstr("no frame time"));
  EXPECT_THAT(ThrownMessage(with(20, "\3")), HasSubstr("other than zstd or zlib"));
  EXPECT_THAT(ThrownMessage(with(40, LittleEndian(0, 4))), HasSubstr("out of order"));
  EXPECT_THAT(ThrownMessage(with(72, "junk")), HasSubstr("damaged"));
  EXPECT_THAT(ThrownMessage(file.substr(0, file.size() - 20)), HasSubstr("cut short"));
  EXPECT_THAT(ThrownMessage(FseqBuilder{.ranges = {{0, 5}}}.File()), HasSubstr("do not add up"));
}

TEST_F(Shows, PlayOrAreRefusedWhicheverByteIsChanged) {
  for (const std::size_t compression : {0U, 1U, 2U}) {
    const std::string file = FseqBuilder{.compression = compression, .ranges = {{0, 6}}}.File();
    for (std::size_t at = 0; at < file.size(); ++at) {
      EXPECT_THAT(ThrownMessage(std::string(file).replace(at, 1, "\xF1")),
                  testing::AnyOf("", testing::StartsWith("it")));
    }
  }
}

}  // namespace
}  // namespace dotlight::effects
