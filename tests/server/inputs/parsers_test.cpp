#include <gmock/gmock.h>

#include <random>

#include "server/inputs/artnet/artnet.h"
#include "server/inputs/sacn/sacn.h"
#include "tests/server/inputs/packets.h"

namespace dotlight::inputs {
namespace {

using test::ArtDmx;
using test::Datagram;
using test::SacnData;
using testing::ElementsAre;

Datagram With(Datagram datagram, std::size_t offset, std::uint8_t value) {
  datagram.at(offset) = value;
  return datagram;
}

bool Is(NotLevels kind, const ParsedPacket& parsed) {
  return std::holds_alternative<NotLevels>(parsed) && std::get<NotLevels>(parsed) == kind;
}

TEST(ArtNet, ReadsArtDmx) {
  const Datagram datagram{0x41, 0x72, 0x74, 0x2d, 0x4e, 0x65, 0x74, 0x00, 0x00, 0x50, 0x00,
                          0x0e, 0x01, 0x00, 0x23, 0x81, 0x00, 0x03, 0xff, 0x00, 0x07};
  const auto packet = std::get<DmxPacket>(kArtNet.parse(datagram));
  EXPECT_EQ(packet.universe, 0x0123);
  EXPECT_EQ(packet.sequence, 1);
  EXPECT_THAT(Datagram(packet.levels.begin(), packet.levels.end()), ElementsAre(0xFF, 0, 7));
}

TEST(ArtNet, TakesTheChannelsThatAreBothStatedAndPresent) {
  for (const auto& [stated, present, taken] : std::vector<std::array<std::size_t, 3>>{
           {12, 12, 12}, {3, 3, 3}, {4, 3, 3}, {2, 9, 2}, {514, 512, 512}, {600, 600, 512}}) {
    const Datagram datagram =
        With(With(ArtDmx(0, Datagram(present)), 16, test::High(stated)), 17, test::Low(stated));
    EXPECT_EQ(std::get<DmxPacket>(kArtNet.parse(datagram)).levels.size(), taken);
  }
}

TEST(ArtNet, TellsMalformedPacketsFromOtherKinds) {
  const Datagram good = ArtDmx(0, {1});
  EXPECT_TRUE(Is(NotLevels::kMalformed, kArtNet.parse(With(good, 7, '!'))));
  EXPECT_TRUE(Is(NotLevels::kMalformed, kArtNet.parse(With(good, 11, 13))));
  EXPECT_TRUE(Is(NotLevels::kMalformed, kArtNet.parse(With(good, 17, 0))));
  for (const unsigned opcode : {0x20U, 0x21U, 0x51U, 0x52U}) {  // Poll, PollReply, Nzs, Sync
    EXPECT_TRUE(Is(NotLevels::kOtherKind, kArtNet.parse(With(good, 9, test::Low(opcode)))));
  }
}

TEST(Sacn, ReadsData) {
  const Datagram datagram = SacnData(63'999, {1, 2, 3}, {.sequence = 7, .priority = 200, .cid = 9});
  const auto packet = std::get<DmxPacket>(kSacn.parse(datagram));
  EXPECT_EQ(packet.universe, 63'999);
  EXPECT_EQ(packet.sequence, 7);
  EXPECT_EQ(packet.priority, 200);
  EXPECT_THAT(packet.sender, testing::Each(9));
  EXPECT_THAT(Datagram(packet.levels.begin(), packet.levels.end()), ElementsAre(1, 2, 3));
  EXPECT_THAT(SacnGroup(0x1234), ElementsAre(239, 255, 0x12, 0x34));
}

TEST(Sacn, RefusesWhatTheStandardRulesOut) {
  const Datagram good = SacnData(1, {1, 2, 3});
  for (const std::size_t offset : {0U, 1U, 4U, 15U, 21U, 43U, 117U, 118U, 120U, 122U, 123U, 124U}) {
    EXPECT_TRUE(Is(NotLevels::kMalformed, kSacn.parse(With(good, offset, 0x55)))) << offset;
  }
  for (const Datagram& bad : {SacnData(0, {1}), SacnData(64'000, {1}), SacnData(1, Datagram(513)),
                              SacnData(1, {1}, {.priority = 201}), With(good, 124, 0)}) {
    EXPECT_TRUE(Is(NotLevels::kMalformed, kSacn.parse(bad)));
  }
}

TEST(Sacn, NeverTakesPreviewsPrioritiesOrSyncsForLevels) {
  EXPECT_TRUE(Is(NotLevels::kOtherKind, kSacn.parse(SacnData(1, {9}, {.options = 0x80}))));
  EXPECT_TRUE(Is(NotLevels::kOtherKind, kSacn.parse(SacnData(1, {9}, {.start_code = 0xDD}))));
  EXPECT_TRUE(Is(NotLevels::kOtherKind, kSacn.parse(With(SacnData(1, {9}), 21, 8))));
}

// The build checks the bounds of every span, so a read past the end would abort.
TEST(Parsers, StayWithinCutAndDamagedDatagrams) {
  std::mt19937 random(1);
  for (const auto& [protocol, good] :
       {std::pair(&kArtNet, ArtDmx(1, {1})), {&kSacn, SacnData(1, {1})}}) {
    for (std::size_t size = 0; size < good.size(); ++size) {
      ASSERT_TRUE(Is(NotLevels::kMalformed, protocol->parse(Bytes(good).first(size)))) << size;
    }
    for (int round = 0; round < 20'000; ++round) {
      const Datagram damaged = With(good, random() % good.size(), test::Low(random()));
      const ParsedPacket parsed = protocol->parse(damaged);
      if (const auto* packet = std::get_if<DmxPacket>(&parsed)) {
        ASSERT_LE(packet->levels.size(), 1);
      }
    }
  }
}

}  // namespace
}  // namespace dotlight::inputs
