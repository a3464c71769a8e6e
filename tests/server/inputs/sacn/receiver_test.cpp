#include <gmock/gmock.h>

#include "tests/server/inputs/rig.h"

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;
using namespace test;
using testing::ElementsAre;

constexpr std::uint8_t kTerminated = 0x40;

/// A sender to universe 1 that numbers its packets. All desks have the same CID, as installations
/// of one program do, so they differ only by their host.
struct Desk {
  InputRig& rig;
  std::uint8_t host = 1;
  SacnFields fields{};

  void Send(const Payload& slots, std::uint8_t start_code = 0) {
    ++fields.sequence;
    fields.start_code = start_code;
    rig.Send(SacnData(1, slots, fields), host);
  }
  void Priorities(const Payload& slots) { Send(slots, 0xDD); }
  void Sync() { rig.Send(SacnSync(fields.sync, ++fields.sequence), host); }
  void Terminate() {
    fields.options = kTerminated;
    for (int repeat = 0; repeat < 3; ++repeat) Send({99});
  }
};

TEST(Sacn, PacketsUpTo19BehindAreDropped) {
  InputRig rig("sacn: {}");
  rig.Send(SacnData(1, {1}, {.sequence = 50}));
  rig.Send(SacnData(1, {2}, {.sequence = 50}));
  rig.Send(SacnData(1, {3}, {.sequence = 31}));
  EXPECT_EQ(rig.Red(), 1);
  rig.Send(SacnData(1, {4}, {.sequence = 30}));
  EXPECT_EQ(rig.Red(), 4);
}

TEST(Sacn, TheBackupTakesOverAfterTwoAndAHalfSecondsOrAtOnce) {
  for (const bool terminates : {false, true}) {
    InputRig rig("sacn: {}");
    Desk main{rig, 1, {.priority = 200}};
    Desk backup{rig, 2};
    main.Send({10});
    for (int packet = 0; packet < (terminates ? 1 : 3); ++packet) {
      backup.Send({255});
      rig.Wait(830ms);
      EXPECT_EQ(rig.Red(), 10);
    }
    terminates ? main.Terminate() : rig.Wait(60ms);
    EXPECT_EQ(rig.Red(), 255);
  }
}

TEST(Sacn, APulledCableDoesNotFlashTheBackup) {
  InputRig rig("sacn: {on_loss: hold}");
  Desk{rig, 1, {.priority = 200}}.Send({10});
  rig.Wait(900ms);
  Desk{rig, 2}.Send({255});
  for (int step = 0; step < 500; ++step) {
    rig.Wait(10ms);
    ASSERT_EQ(rig.Red(), 10);
  }
}

TEST(Sacn, EqualPrioritiesMergeByTheHighestLevel) {
  InputRig rig("sacn: {}");
  Desk{rig, 1}.Send({10, 1, 30});
  Desk{rig, 2}.Send({1, 20});
  Desk{rig, 3, {.priority = 99}}.Send(Payload(6, 255));
  EXPECT_THAT(rig.Pixel(0), ElementsAre(10, 20, 30));
  EXPECT_THAT(rig.Pixel(1), ElementsAre(0, 0, 0));
}

TEST(Sacn, ANinthSenderGetsInOnlyWithAHigherPriority) {
  InputRig rig("sacn: {}");
  for (std::uint8_t host = 1; host <= 9; ++host) Desk{rig, host}.Send({host});
  EXPECT_EQ(rig.Red(), 8);
  EXPECT_EQ(rig.Status().counts.over_limit, 1);
  Desk{rig, 10, {.priority = 101}}.Send({3});
  EXPECT_EQ(rig.Red(), 3);
}

TEST(Sacn, PrioritiesPreviewsAndOtherStartCodesAreNeverLevels) {
  InputRig rig("sacn: {}");
  Desk desk{rig};
  desk.Priorities(Payload(512, 100));
  EXPECT_EQ(rig.Red(), kScene);
  for (int second = 0; second < 5; ++second) {
    desk.Send(Payload(512, 0));
    desk.Priorities(Payload(512, 100));
    desk.Send({9}, 0x17);
    Desk{rig, 2, {.priority = 200, .options = 0x80}}.Send({9});
    rig.Wait(1s);
    EXPECT_THAT(rig.Pixel(), ElementsAre(0, 0, 0));
  }
}

TEST(Sacn, EachChannelGoesToItsHighestPriority) {
  InputRig rig("sacn: {}");
  Desk plain{rig, 1};
  Desk per_address{rig, 2, {.priority = 150}};
  plain.Send({50, 50, 50, 50, 50});
  per_address.Priorities({101, 100, 100, 0});
  per_address.Send({1, 2, 60, 99, 99});
  EXPECT_THAT(rig.Pixel(0), ElementsAre(1, 50, 60));
  EXPECT_THAT(rig.Pixel(1), ElementsAre(50, 50, 0));
  EXPECT_TRUE(rig.Status().senders.at(1).per_address_priority);

  plain.Terminate();
  EXPECT_THAT(rig.Pixel(1), ElementsAre(0, 0, 0));  // No sender drives these channels.

  for (int second = 0; second < 3; ++second) {
    per_address.Send({1, 2, 60, 99, 99});
    rig.Wait(1s);
  }
  EXPECT_THAT(rig.Pixel(1), ElementsAre(99, 99, 0));  // The sender's priorities have timed out.
  for (int second = 0; second < 2; ++second) {
    per_address.Priorities({100});
    rig.Wait(1s);
  }
  EXPECT_EQ(rig.Red(), kScene);  // The sender's levels have timed out.
}

TEST(Sacn, CanWaitForPrioritiesAndSampleItsSenders) {
  InputRig waiting("sacn: {wait_for_priorities: true}");
  Desk{waiting, 1}.Send({1});
  waiting.Wait(1490ms);
  EXPECT_EQ(waiting.Red(), kScene);
  waiting.Wait(60ms);
  EXPECT_EQ(waiting.Red(), 1);
  Desk second{waiting, 2};
  second.Send({2});
  EXPECT_EQ(waiting.Red(), 1);
  second.Priorities({100});
  EXPECT_EQ(waiting.Red(), 2);

  InputRig sampling("sacn: {sampling_s: 1.5}");
  Desk{sampling, 1}.Send({255});
  sampling.Wait(1490ms);
  EXPECT_EQ(sampling.Red(), kScene);
  Desk{sampling, 2, {.priority = 200}}.Send({2});
  sampling.Wait(60ms);
  EXPECT_EQ(sampling.Red(), 2);
}

TEST(Sacn, TheCanvasIsGivenBackWhenTheLastUniverseIsTerminated) {
  InputRig rig("sacn: {}", 171);
  rig.Send(SacnData(1, {10}));
  rig.Send(SacnData(2, {20}));
  rig.Send(
      // This is not the sender of universe 2.
      SacnData(2, {99}, {.sequence = 1, .options = kTerminated, .cid = 2}));
  rig.Send(SacnData(1, {99}, {.sequence = 1, .options = kTerminated}));
  EXPECT_EQ(rig.Red(), 10);
  for (std::uint8_t repeat = 1; repeat <= 3; ++repeat) {
    rig.Send(SacnData(2, {99}, {.sequence = repeat, .options = kTerminated}));
    EXPECT_EQ(rig.Red(), kScene);
  }
}

TEST(Sacn, ALongTimeoutOutlastsSilenceButNotTheSendersEnd) {
  InputRig rig("sacn: {timeout_s: 60}");
  Desk desk{rig};
  desk.Send({10});
  rig.Wait(20s);
  Desk{rig, 2}.Terminate();
  EXPECT_EQ(rig.Red(), 10);
  desk.Terminate();
  EXPECT_EQ(rig.Red(), kScene);
}

TEST(Sacn, ASenderOverBothIpVersionsCountsOnce) {
  InputRig rig("sacn: {}");
  const IpAddress v6 = ParseSubnet("2001:db8::1").value_or(Subnet()).address;
  rig.Send(SacnData(1, {200}, {.sequence = 1}), v6);
  rig.Send(SacnData(1, {1}, {.sequence = 2}));
  rig.Send(SacnData(1, {1}, {.sequence = 2}), v6);
  EXPECT_EQ(rig.Red(), 1);
  EXPECT_EQ(rig.Status().senders.size(), 1);
  EXPECT_EQ(rig.Status().counts.ignored, 1);
}

TEST(SacnSync, HoldsLevelsOnlyWhileSyncPacketsCome) {
  InputRig rig("sacn: {}");
  Desk desk{rig, 1, {.sync = 63'999}};
  desk.Send({1});
  EXPECT_EQ(rig.Red(), 1);
  EXPECT_THAT(rig.input().listen_spec().groups, testing::Contains(sacn::Ipv4Group(63'999)));
  desk.Sync();
  desk.Send({2});
  rig.Send(SacnSync(7, 9));          // This sync is for another address.
  rig.Send(SacnSync(63'999, 9, 2));  // This sync is from another sender.
  rig.Send(SacnSync(63'999, 1));     // This sync is out of order.
  rig.Wait(1s);
  EXPECT_EQ(rig.Red(), 1);
  desk.Sync();
  EXPECT_EQ(rig.Red(), 2);

  rig.Wait(1s);
  desk.Send({3});
  rig.Wait(1490ms);
  EXPECT_EQ(rig.Red(), 2);
  rig.Wait(60ms);
  EXPECT_EQ(rig.Red(), 3);

  desk.Sync();
  desk.Send({4});
  desk.fields.sync = 0;
  desk.Send({5});
  EXPECT_EQ(rig.Red(), 5);
}

TEST(SacnSync, StrictlyFreezesUnlessTheSenderSaysOtherwise) {
  for (const bool goes_on : {false, true}) {
    InputRig rig("sacn: {strict_sync: true}");
    Desk desk{rig, 1, {.options = Low(goes_on ? 0x20 : 0), .sync = 7}};
    desk.Send({1});
    desk.Sync();
    for (int second = 0; second < 10; ++second) {
      desk.Send({2});
      rig.Wait(1s);
      ASSERT_NE(rig.Red(), kScene);
    }
    EXPECT_EQ(rig.Red(), goes_on ? 2 : 1);
    desk.Sync();
    EXPECT_EQ(rig.Red(), 2);
  }
}

TEST(SacnSync, JoinsOnlySoManyGroups) {
  InputRig rig("sacn: {ipv6: false}");
  Desk desk{rig};
  for (desk.fields.sync = 100; desk.fields.sync < 200; ++desk.fields.sync) desk.Send({1});
  EXPECT_EQ(rig.input().listen_spec().groups.size(), 1 + sacn::Receiver::kMaxSyncGroups);
}

TEST(SacnTwins, OverBothIpVersionsAreNotOutOfOrder) {
  InputRig rig("sacn: {}");
  const IpAddress ipv6 = ParseSubnet("2001:db8::1").value_or(Subnet()).address;
  for (std::uint8_t sequence = 1; sequence <= 3; ++sequence) {
    rig.Send(SacnData(1, {sequence}, {.sequence = sequence}));
    rig.Send(SacnData(1, {sequence}, {.sequence = sequence}), ipv6);
    rig.Send(SacnSync(7, sequence), ipv6);
    rig.Send(SacnSync(7, sequence));
  }
  EXPECT_EQ(rig.Status().counts.out_of_order, 0);
  EXPECT_EQ(rig.Status().counts.ignored, 6);
  EXPECT_EQ(rig.Red(), 3);
}

}  // namespace
}  // namespace dotlight::inputs
