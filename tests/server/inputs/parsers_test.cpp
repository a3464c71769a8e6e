#include <gmock/gmock.h>

#include <random>

#include "tests/server/inputs/rig.h"

namespace dotlight::inputs {
namespace {

using namespace test;
using testing::ElementsAre;

template <typename Kind, typename Packet>
bool Is(const Packet& packet) {
  return std::holds_alternative<Kind>(packet);
}

Payload Copy(Bytes bytes) { return {bytes.begin(), bytes.end()}; }

TEST(ArtNet, ReadsArtDmxAndATargetedPoll) {
  const Payload dmx = Hex("4172742d4e657400 0050 000e 01 00 23 81 0003 ff0007");
  const auto packet = std::get<artnet::Dmx>(artnet::Parse(dmx));
  EXPECT_EQ(packet.universe, 0x0123);
  EXPECT_EQ(packet.sequence, 1);
  EXPECT_THAT(Copy(packet.levels), ElementsAre(0xFF, 0, 7));

  const auto poll = std::get<artnet::Poll>(
      artnet::Parse(Hex("4172742d4e657400 0020 000e 20 00 001f 0010 0000 0000")));
  EXPECT_EQ(poll.lowest, 16);
  EXPECT_EQ(poll.highest, 31);
}

TEST(ArtNet, TakesTheChannelsThatAreBothStatedAndPresent) {
  for (const auto& [stated, present, taken] : std::vector<std::array<std::size_t, 3>>{
           {12, 12, 12}, {3, 3, 3}, {4, 3, 3}, {2, 9, 2}, {514, 512, 512}, {600, 600, 512}}) {
    const Payload datagram =
        With(With(ArtDmx(0, Payload(present)), 16, High(stated)), 17, Low(stated));
    EXPECT_EQ(std::get<artnet::Dmx>(artnet::Parse(datagram)).levels.size(), taken);
  }
}

TEST(ArtNet, TellsMalformedPacketsFromOtherKinds) {
  const Payload good = ArtDmx(0, {1});
  EXPECT_TRUE(Is<Malformed>(artnet::Parse(With(good, 7, '!'))));
  EXPECT_TRUE(Is<Malformed>(artnet::Parse(With(good, 11, 13))));
  EXPECT_TRUE(Is<Malformed>(artnet::Parse(With(good, 17, 0))));
  for (const unsigned opcode : {0x23U, 0x51U, 0x90U, 0x97U}) {  // DiagData, Nzs, Media, TimeCode
    EXPECT_TRUE(Is<Ignored>(artnet::Parse(With(good, 9, Low(opcode)))));
  }
}

TEST(Sacn, ReadsDataSyncAndDrafts) {
  const Payload datagram =
      SacnData(63'999, {1, 2, 3}, {.sequence = 7, .priority = 200, .cid = 9, .sync = 300});
  const auto data = std::get<sacn::Data>(sacn::Parse(datagram));
  EXPECT_EQ(std::tuple(data.universe, data.sequence, data.priority, data.sync_address, data.name),
            std::tuple(63'999, 7, 200, 300, "desk"));
  EXPECT_THAT(data.cid, testing::Each(9));
  EXPECT_THAT(Copy(data.slots), ElementsAre(1, 2, 3));

  const auto sync = std::get<sacn::Sync>(
      sacn::Parse(Hex("00100000 4153432d45312e3137000000 7021 00000008 "
                      "000102030405060708090a0b0c0d0e0f 700b 00000001 05 0007 0000")));
  EXPECT_EQ(std::tuple(sync.address, sync.sequence, sync.cid[15]), std::tuple(7, 5, 15));

  const Payload old = SacnDraft(300, {4, 5});
  const auto draft = std::get<sacn::Data>(sacn::Parse(old));
  EXPECT_EQ(std::tuple(draft.universe, draft.priority, draft.name),
            std::tuple(300, 100, "old desk"));
  EXPECT_THAT(Copy(draft.slots), ElementsAre(4, 5));

  EXPECT_EQ(FormatAddress(sacn::Ipv4Group(0x1234)), "239.255.18.52");
  EXPECT_EQ(FormatAddress(sacn::Ipv6Group(0x1234)), "ff18::8300:1234");
}

TEST(Sacn, RefusesWhatTheStandardRulesOut) {
  const Payload good = SacnData(1, {1, 2, 3});
  for (const std::size_t offset : {0U, 1U, 4U, 15U, 21U, 43U, 117U, 118U, 120U, 122U, 123U, 124U}) {
    EXPECT_TRUE(Is<Malformed>(sacn::Parse(With(good, offset, 0x55)))) << offset;
  }
  for (const Payload& bad : {SacnData(0, {1}), SacnData(64'000, {1}), SacnData(1, Payload(513)),
                             SacnData(1, {1}, {.priority = 201}), With(good, 124, 0)}) {
    EXPECT_TRUE(Is<Malformed>(sacn::Parse(bad)));
  }
  EXPECT_TRUE(Is<Ignored>(sacn::Parse(With(good, 21, 8))));  // This is a discovery packet.
  EXPECT_TRUE(Is<Ignored>(sacn::Parse(SacnSync(0, 1))));
}

TEST(Ddp, ReadsDataWithOrWithoutATimecode) {
  for (const char* hex :
       {"41 01 0b 01 00000003 0003 00ff00", "51 01 0b ff 00000003 0003 12345678 00ff00 99"}) {
    const Payload datagram = Hex(hex);
    const auto data = std::get<ddp::Data>(ddp::Parse(datagram));
    EXPECT_EQ(std::tuple(data.offset, data.push, data.hinted_channels), std::tuple(3, true, 3));
    EXPECT_THAT(Copy(data.bytes), ElementsAre(0, 255, 0));
  }
}

TEST(Ddp, TakesOnlyPixelsForPixels) {
  const Payload good = Ddp(0, {1});
  EXPECT_TRUE(Is<Malformed>(ddp::Parse(With(good, 0, 0x81))));
  EXPECT_TRUE(Is<Malformed>(ddp::Parse(With(good, 9, 2))));
  for (const Payload& other :
       {With(good, 0, 0x49), With(good, 0, 0x45), With(good, 3, 250), With(good, 3, 254)}) {
    EXPECT_TRUE(Is<Ignored>(ddp::Parse(other)));
  }
}

// The build checks the bounds of every span, so a read or write past an end would abort.
TEST(Inputs, CountCutDatagramsAndSurviveDamagedOnes) {
  const std::vector<std::pair<std::string, std::vector<Payload>>> cases{
      {"artnet: {programmable: true}",
       {ArtDmx(0, {1}), ArtSync(), ArtPoll(), ArtAddress(0x10), ArtAddress(1)}},
      {"sacn: {strict_sync: true}",
       {SacnData(1, {1}, {.sync = 1}), SacnData(2, {1}, {.start_code = 0xDD}),
        SacnData(1, {1}, {.options = 0x40}), SacnDraft(2, {1}), SacnSync(1, 1)}},
      {"ddp: {offset: 1}",
       {Ddp(0, {1, 2, 3}, false), Ddp(0xFFFFFFFF, {1, 2}), Hex("42 00 00 fa 00000000 0000")}}};
  std::mt19937 random(1);
  for (const auto& [input, samples] : cases) {
    InputRig rig(input, 171);
    for (const Payload& good : samples) {
      for (std::size_t size = 0; size < good.size(); ++size)
        rig.Send(Copy(Bytes(good).first(size)));
    }
    EXPECT_EQ(rig.Status().counts.malformed, rig.Status().counts.packets);

    for (int round = 0; round < 30'000; ++round) {
      const Payload& good = samples[random() % samples.size()];
      rig.Send(With(good, random() % good.size(), Low(random())),
               Low(random() % 100 < 90 ? random() % 3 : random()));
      rig.Wait(std::chrono::milliseconds(random() % 1000 == 0 ? 3000 : random() % 5));
    }
    EXPECT_LE(rig.Status().senders.size(), SenderTable::kMaxSenders);
  }
}

}  // namespace
}  // namespace dotlight::inputs
