#include <gmock/gmock.h>

#include <numeric>

#include "tests/server/inputs/rig.h"

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;
using namespace test;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr const char* kProgrammable = "artnet: {programmable: true}";

/// Sends a poll, and returns the replies.
std::vector<InputRig::Sent> SendAndCollect(InputRig& rig, const Payload& poll = ArtPoll()) {
  rig.sent.clear();
  rig.Send(poll, 5);
  rig.Wait(1s);
  return std::exchange(rig.sent, {});
}

/// Returns the byte at `offset` of each reply.
Payload Column(const std::vector<InputRig::Sent>& replies, std::size_t offset) {
  Payload column;
  for (const InputRig::Sent& reply : replies) column.push_back(reply.bytes.at(offset));
  return column;
}

TEST(ArtPoll, GetsAUnicastOf239Bytes) {
  InputRig rig("artnet: {universe: 291}", 6, "name: Küche over the long table");
  const auto replies = SendAndCollect(rig);
  ASSERT_EQ(replies.size(), 1);
  EXPECT_THAT(replies[0].to, ElementsAre(192, 0, 2, 5));
  EXPECT_EQ(replies[0].port, 6454);
  EXPECT_EQ(replies[0].bytes,
            Join({Hex("4172742d4e657400 0021 c0000263 3619"),
                  {High(DOTLIGHT_VERSION_NUMBER), Low(DOTLIGHT_VERSION_NUMBER)},
                  Hex("01 02 00ff 00 e0 f07f"),
                  Text("K?che over the lo", 18),
                  Text("K?che over the long table", 64),
                  Text("#0001 [0001] Dotlight " DOTLIGHT_VERSION, 64),
                  Hex("0001 80000000 00000000 00000000 00000000 03000000 000000000000 00 "
                      "0200000000c8 c0000263 01 08"
                      "f0000000 c0 000000000000 0000 003c 00 00000000000000000000")}));
}

TEST(ArtPoll, GetsOnePageForEachUniverseAcrossSubNets) {
  InputRig rig("artnet: {universe: 14}", std::size_t{6} * 170);
  const auto replies = SendAndCollect(rig);
  EXPECT_THAT(Column(replies, 211), ElementsAre(1, 2, 3, 4, 5, 6));
  EXPECT_THAT(Column(replies, 19), ElementsAre(0, 0, 1, 1, 1, 1));
  EXPECT_THAT(Column(replies, 190), ElementsAre(14, 15, 0, 1, 2, 3));

  EXPECT_THAT(Column(SendAndCollect(rig, ArtNet(0x20, Hex("20 00 0011 0010"))), 211),
              ElementsAre(3, 4));
  EXPECT_THAT(SendAndCollect(rig, ArtNet(0x20, Hex("20 00 00ff 0014"))), IsEmpty());
}

TEST(ArtPoll, GetsFourPortsToAPageWhenThereAreMoreThan255) {
  InputRig rig("artnet: {universe: 14}", 65'536);
  std::vector<unsigned> universes;
  const auto replies = SendAndCollect(rig);
  for (const auto& [bytes, to, port] : replies) {
    for (std::size_t i = 0; i < bytes[173]; ++i)
      universes.push_back(bytes[18] * 256U + bytes[19] * 16U + bytes[190 + i]);
  }
  EXPECT_EQ(universes, rig.Status().universes);
  EXPECT_EQ(replies.back().bytes[211], 97);
}

TEST(ArtPoll, NeverRepeatsABindIndexAndUnlistedUniversesStillTakeLevels) {
  InputRig rig("artnet: {channels_per_universe: 3}", 1280);
  Payload indices(255);
  std::iota(indices.begin(), indices.end(), 1);
  EXPECT_EQ(Column(SendAndCollect(rig), 211), indices);
  rig.Send(ArtDmx(1279, {9, 9, 9}));
  rig.Wait(20ms);
  EXPECT_EQ(rig.Red(1279), 9);
}

TEST(ArtPoll, HasOptionsForOlderControllers) {
  InputRig rig("artnet: {universe: 17, broadcast_replies: true, sub_net_in_sw_out: true}");
  const auto replies = SendAndCollect(rig);
  EXPECT_THAT(replies.at(0).to, ElementsAre(192, 0, 2, 255));
  EXPECT_EQ(replies[0].bytes[190], 0x11);
}

TEST(ArtPoll, AFloodGetsFewRepliesAndAReplyNone) {
  InputRig rig("artnet: {}");
  for (int poll = 0; poll < 10'000; ++poll) rig.Send(ArtPoll(), Low(static_cast<unsigned>(poll)));
  rig.Wait(2s);
  EXPECT_LT(rig.sent.size(), 2 * artnet::PollReplies::kMaxRequesters);

  rig.Send(ArtDmx(0, {1}), 5);
  EXPECT_THAT(
      SendAndCollect(rig, Join({Text("Art-Net", 8), {0, 0x21}, Payload(16), Text("Console", 213)})),
      IsEmpty());
  EXPECT_EQ(rig.Status().senders.at(0).name, "Console");
}

TEST(ArtPoll, AControllerThatAsksIsNotifiedOfAMerge) {
  InputRig rig("artnet: {}");
  SendAndCollect(rig, ArtPoll(0x02));
  rig.Send(ArtDmx(0, {1}), 1);
  rig.Send(ArtDmx(0, {1}), 2);
  rig.Wait(1s);
  EXPECT_THAT(Column(rig.sent, 182), ElementsAre(0x88));
}

TEST(ArtDmx, OvertakenPacketsAreDropped) {
  InputRig rig("artnet: {}");
  auto accepts = [&, red = std::uint8_t{0}](std::uint8_t sequence) mutable {
    rig.Send(ArtDmx(0, {++red}, sequence));
    return rig.Red() == red;
  };
  EXPECT_TRUE(accepts(255));
  EXPECT_TRUE(accepts(1));
  EXPECT_FALSE(accepts(254));
  EXPECT_TRUE(accepts(1));
  EXPECT_TRUE(accepts(0));
  EXPECT_TRUE(accepts(250));
  rig.Wait(1000ms);
  EXPECT_TRUE(accepts(249));
  EXPECT_EQ(rig.Status().counts.out_of_order, 1);
}

TEST(ArtDmx, TwoSendersMergeAndASilentOneStaysTenSeconds) {
  InputRig rig("artnet: {}");
  rig.Send(ArtDmx(0, {10, 1, 30}), 1);
  rig.Send(ArtDmx(0, {1, 20}, 0, 1), 1);  // Another Physical port makes another stream.
  rig.Send(ArtDmx(0, {99, 99, 99}), 3);
  rig.Wait(10ms);
  EXPECT_EQ(rig.Status().counts.over_limit, 1);
  for (int second = 0; second < 10; ++second) {
    EXPECT_THAT(rig.Pixel(), ElementsAre(10, 20, 30));
    rig.Send(ArtDmx(0, {1, 20}, 0, 1), 1);
    rig.Wait(1010ms);
  }
  EXPECT_THAT(rig.Pixel(), ElementsAre(1, 20, 0));
}

TEST(ArtDmx, ASenderThatWasLostIsNoPartOfTheNextShow) {
  InputRig rig("artnet: {}");
  rig.Send(ArtDmx(0, {200}), 1);
  rig.Wait(6s);
  rig.Send(ArtDmx(0, {1}), 2);
  EXPECT_EQ(rig.Red(), 1);
}

TEST(ArtDmx, WithLtpTheNewestWins) {
  InputRig rig("artnet: {merge: ltp}");
  rig.Send(ArtDmx(0, {10, 1, 30}), 1);
  rig.Send(ArtDmx(0, {1, 20}), 2);
  EXPECT_THAT(rig.Pixel(), ElementsAre(1, 20, 0));
}

TEST(ArtSync, HoldsLevelsFromTheFirstUntilFourSecondsAfterTheLast) {
  InputRig rig("artnet: {}");
  rig.Send(ArtDmx(0, {1}));
  EXPECT_EQ(rig.Red(), 1);
  rig.Send(ArtSync());
  rig.Send(ArtDmx(0, {2}));
  rig.Wait(1s);
  rig.Send(ArtSync(), 2);  // This sync is from another host.
  EXPECT_EQ(rig.Red(), 1);
  EXPECT_TRUE(rig.Status().senders.at(0).synchronized);
  rig.Send(ArtSync());
  EXPECT_EQ(rig.Red(), 2);

  rig.Send(ArtDmx(0, {3}));
  rig.Wait(3990ms);
  EXPECT_EQ(rig.Red(), 2);
  rig.Wait(60ms);
  EXPECT_EQ(rig.Red(), 3);
  rig.Send(ArtDmx(0, {4}));
  EXPECT_EQ(rig.Red(), 4);
}

TEST(ArtSync, HoldsNothingWhileTwoHostsMerge) {
  InputRig rig("artnet: {}");
  rig.Send(ArtDmx(0, {1}), 1);
  rig.Send(ArtDmx(0, {1}), 2);
  rig.Send(ArtSync(), 1);
  rig.Send(ArtDmx(0, {5}), 1);
  EXPECT_EQ(rig.Red(), 5);
}

TEST(ArtAddress, DoesNothingUnlessItIsAllowed) {
  InputRig rig("artnet: {}");
  EXPECT_THAT(SendAndCollect(rig, ArtAddress(0x04, 1, "New")), IsEmpty());
  EXPECT_THAT(rig.saves, IsEmpty());
  EXPECT_EQ(rig.Red(), kScene);
}

TEST(ArtAddress, IsAnsweredOnlyOnceAllThatItSetIsSaved) {
  InputRig rig(kProgrammable, 171);
  rig.Send(ArtAddress(0x10, 2, "Short", "Long\x01"));
  rig.Send(ArtAddress(0x09, 2));
  rig.FinishSaving(true);
  EXPECT_THAT(rig.sent, IsEmpty());
  rig.FinishSaving(true);
  ASSERT_EQ(rig.saves.size(), 2);
  const artnet::RemoteSettings set{"Short", "Long?", {{1, true}}, artnet::Failsafe::kZero};
  EXPECT_EQ(rig.saves[1], set);

  const Payload reply = rig.sent.at(0).bytes;
  EXPECT_EQ(ReadTextField(reply, 26, 18), "Short");
  EXPECT_EQ(ReadTextField(reply, 44, 64), "Long?");
  EXPECT_EQ(std::tuple(reply[211], reply[182], reply[217]), std::tuple(2, 0x02, 0x60));

  InputRig restarted(kProgrammable, 171, "", set);
  EXPECT_THAT(Column(SendAndCollect(restarted), 182), ElementsAre(0, 0x02));
  restarted.Send(ArtDmx(0, {9}));
  restarted.Wait(7s);
  EXPECT_EQ(restarted.Red(), 0);
}

TEST(ArtAddress, SaysWhenItCouldNotBeSavedAndTriesAgainAtTheNext) {
  InputRig rig(kProgrammable);
  rig.Send(ArtAddress(0, 0, "New"));
  rig.FinishSaving(false);
  EXPECT_EQ(ReadTextField(rig.sent.at(0).bytes, 108, 64),
            "#000C [0001] Settings could not be saved");
  rig.Send(ArtAddress(0, 0, "New"));
  EXPECT_EQ(rig.saves.size(), 2);
}

TEST(ArtAddress, LocateBlinksOverEverythingForAMinute) {
  InputRig rig("artnet: {programmable: true, priority: 200, timeout_s: 600}");
  rig.Send(ArtDmx(0, {9}));
  rig.Send(ArtAddress(0x04));
  EXPECT_EQ(rig.sent.at(0).bytes[23], 0x60);
  EXPECT_EQ(rig.Red(), 128);
  rig.Wait(250ms);
  EXPECT_EQ(rig.Red(), 0);
  rig.Send(ArtAddress(0x02));
  EXPECT_EQ(rig.Red(), 9);

  rig.Send(ArtAddress(0x04));
  rig.Wait(60s);
  EXPECT_EQ(rig.Red(), 9);
  EXPECT_THAT(Column(SendAndCollect(rig), 23), ElementsAre(0xE0));
}

TEST(ArtAddress, CancelsAMergeAndClearsAnOutput) {
  InputRig rig(kProgrammable);
  rig.Send(ArtDmx(0, {200, 200}), 1);
  rig.Send(ArtDmx(0, {1}), 2);
  rig.Send(ArtAddress(0x01));
  rig.Send(ArtDmx(0, {2}), 2);
  rig.Send(ArtDmx(0, {200}), 1);
  EXPECT_THAT(rig.Pixel(), ElementsAre(2, 0, 0));
  rig.Send(ArtAddress(0x90));
  EXPECT_EQ(rig.Red(), 0);
  rig.Wait(10s);
  rig.Send(ArtDmx(0, {200}), 1);
  EXPECT_EQ(rig.Red(), 200);
}

}  // namespace
}  // namespace dotlight::inputs
