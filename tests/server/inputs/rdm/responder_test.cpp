#include <gmock/gmock.h>

#include <numeric>

#include "tests/server/inputs/rig.h"

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;
using namespace test;

constexpr const char* kWithFixture =
    "artnet: {rdm: true, patches: [{universe: 0, control: true, channel: 3}, {universe: 1}]}";
constexpr const char* kOurUid = "7ff000000001";

artnet::RemoteSettings WithDeviceOne() {
  artnet::RemoteSettings remote;
  remote.rdm.device_id = 1;
  return remote;
}

/// Returns an ArtRdm for universe 0. `tail` begins with the sub-device, and leaves out the length.
Payload ArtRdm(const std::string& tail, const std::string& data = "", const char* uid = kOurUid) {
  const Payload bytes = Hex(data);
  const Payload message = Join({{1, Low(24 + bytes.size())},
                                Hex(uid),
                                Hex("7a70010200c0 00 01 00"),
                                Hex(tail),
                                {Low(bytes.size())},
                                bytes});
  const std::size_t sum = std::accumulate(message.begin(), message.end(), std::size_t{0xCC});
  return ArtNet(0x83, Join({Hex("01 0000000000000000 00 00 00"), message, {High(sum), Low(sum)}}));
}

/// Returns the response's type and then its data, or nothing if there is no response.
Payload Ask(InputRig& rig, const Payload& request) {
  rig.sent.clear();
  rig.Send(request);
  if (rig.sent.empty()) return {};
  const Payload& reply = rig.sent.at(0).bytes;
  return Join({{reply.at(39)}, {reply.begin() + 47, reply.end() - 2}});
}

TEST(Rdm, AnswersTheRequestThatOlaSends) {
  InputRig rig("artnet: {rdm: true}", 6, "", WithDeviceOne());
  const Payload request =
      Hex("4172742d4e657400 0083 000e 01 0000000000000000 00 00 00"
          "01 18 7ff000000001 7a70010200c0 00 01 00 0000 20 0060 00 0483");
  ASSERT_EQ(ArtRdm("0000 20 0060"), request);
  EXPECT_EQ(Ask(rig, request), Join({Hex("00 0100 0001 0101 0000"),
                                     {High(DOTLIGHT_VERSION_NUMBER), Low(DOTLIGHT_VERSION_NUMBER)},
                                     Hex("0000 01 01 ffff 0000 03")}));
  const Payload& reply = rig.sent.at(0).bytes;
  EXPECT_EQ(Payload(reply.begin() + 24, reply.begin() + 47),
            Hex("01 2b 7a70010200c0 7ff000000001 00 00 00 0000 21 0060 13"));
}

TEST(Rdm, IsOffUnlessConfigured) {
  InputRig rig("artnet: {}", 6, "", WithDeviceOne());
  EXPECT_EQ(Ask(rig, ArtRdm("0000 20 0060")), Payload());
  EXPECT_EQ(Ask(rig, ArtNet(0x80, Hex("000000000000000000 00 00 01 00"))), Payload());
  EXPECT_EQ(rig.Status().counts.ignored, 2);
}

TEST(Rdm, ListsTheDeviceInOneUniverseAndSavesANewId) {
  InputRig rig(kWithFixture);
  rig.Send(ArtNet(0x80, Hex("000000000000000000 00 00 04 01 00 00 07")));
  ASSERT_EQ(rig.sent.size(), 2);
  const std::uint32_t id = rig.saves.at(0).rdm.device_id;
  EXPECT_EQ(rig.sent[0].bytes,
            ArtNet(0x81, Join({Hex("01 01 000000000000 01 00 00 00 0001 00 01 7ff0"),
                               {High(id >> 16), Low(id >> 16), High(id), Low(id)}})));
  EXPECT_EQ(rig.sent[1].bytes, ArtNet(0x81, Hex("01 01 000000000000 02 00 00 01 0000 00 00")));
}

TEST(Rdm, RefusesWithTheReasonsOfTheStandard) {
  InputRig rig(kWithFixture, 6, "", WithDeviceOne());
  const std::vector<std::array<std::string, 3>> rows{
      {"0000 20 7777", "", "00"},     {"0000 20 0060", "00", "01"},
      {"0000 30 00f0", "01", "01"},   {"0000 30 0082", std::string(66, '4'), "01"},
      {"0000 30 0060", "", "05"},     {"0000 30 00f0", "0000", "06"},
      {"0000 30 00f0", "01fc", "06"}, {"0000 30 1000", "02", "06"},
      {"0000 20 0201", "ff", "06"},   {"0000 20 0030", "05", "06"},
      {"0000 30 1020", "02", "06"},   {"0001 20 0060", "", "09"},
      {"ffff 20 0060", "", "09"}};
  for (const auto& [tail, data, reason] : rows)
    EXPECT_EQ(Ask(rig, ArtRdm(tail, data)), Hex("02 00" + reason)) << tail << " " << data;
  EXPECT_EQ(Ask(rig, With(ArtRdm("0000 20 0060"), 48, 0)), Payload());
  EXPECT_EQ(rig.Status().counts.malformed, 1);
}

TEST(Rdm, ObeysBroadcastsInSilenceAndEndsIdentifyByItself) {
  InputRig rig(kWithFixture, 6, "", WithDeviceOne());
  for (const char* uid : {"7ff000000002", "7ff1ffffffff", "7ff0ffffffff", "ffffffffffff"}) {
    EXPECT_EQ(Ask(rig, ArtRdm("0000 30 1000", "01", uid)), Payload());
    const bool reached = std::string_view(uid).ends_with("0ffffffff") || uid[0] == 'f';
    EXPECT_EQ(Ask(rig, ArtRdm("0000 20 1000")), (Payload{0, reached})) << uid;
    rig.Wait(61s);
  }
}

TEST(Rdm, TheStartAddressHoldsUntilTheConfigurationChangesIt) {
  InputRig rig(kWithFixture, 6, "", WithDeviceOne());
  rig.Send(ArtDmx(0, {0, 0, 10, 0, 0, 0, 0, 0, 20, 0, 0, 0, 0, 0}));
  rig.Wait(20ms);
  EXPECT_EQ(rig.Red(), 10);
  EXPECT_EQ(Ask(rig, ArtRdm("0000 30 00f0", "0009")), Hex("00"));
  EXPECT_EQ(rig.Red(), 20);

  InputRig same(kWithFixture, 6, "", rig.saves.at(0));
  EXPECT_EQ(Ask(same, ArtRdm("0000 20 00f0")), Hex("00 0009"));
  InputRig changed("artnet: {rdm: true, control: true, channel: 4}", 6, "", rig.saves.at(0));
  EXPECT_EQ(Ask(changed, ArtRdm("0000 20 00f0")), Hex("00 0004"));
}

TEST(Rdm, DoesNotMoveTheFixtureOntoPixels) {
  InputRig rig("artnet: {rdm: true, patches: [{control: true}, {universe: 0, channel: 21}]}", 6, "",
               WithDeviceOne());
  for (const char* address : {"000f", "0027"})
    EXPECT_EQ(Ask(rig, ArtRdm("0000 30 00f0", address)), Hex("00"));
  for (const char* address : {"0010", "0026"})
    EXPECT_EQ(Ask(rig, ArtRdm("0000 30 00f0", address)), Hex("02 0006"));
}

TEST(Rdm, KeepsButDoesNotApplyWhatArtAddressHasSet) {
  artnet::RemoteSettings remote;
  remote.failsafe = artnet::Failsafe::kFull;
  InputRig rig("artnet: {rdm: true}", 6, "", remote);
  rig.Send(ArtDmx(0, {1, 2}));
  rig.Wait(20s);
  EXPECT_EQ(rig.Red(), kScene);
  EXPECT_EQ(rig.saves.at(0).failsafe, artnet::Failsafe::kFull);
}

TEST(Rdm, LimitsItsReplies) {
  InputRig rig(kWithFixture, 6, "", WithDeviceOne());
  const Payload request = ArtRdm("0000 20 0060");
  for (int count = 0; count < 2001; ++count) rig.Send(request);
  EXPECT_EQ(rig.sent.size(), 2000);
  rig.Wait(1s);
  EXPECT_NE(Ask(rig, request), Payload());
}

TEST(Rdm, ReportsProblemsBySeverityAndThenThatTheyHaveCleared) {
  rdm::HealthReport report;
  const auto messages = [&](unsigned severity) {
    return std::get<rdm::Data>(report.StatusMessages(severity));
  };
  report.health = {
      .failed_leds = {{2, 3}}, .offline_chips = {5}, .current_ma = 40'000, .wanted_ma = 50'000};
  EXPECT_EQ(std::get<rdm::Data>(report.SensorValue(2)), Hex("02 7fff 0000 0000 0000"));
  EXPECT_EQ(messages(4), Hex("0000 04 0044 0005 0000"));
  EXPECT_EQ(messages(2),
            Hex("0000 04 0044 0005 0000  0000 03 0046 0002 0003  0000 02 8000 0000 0000"));
  report.health = {};
  EXPECT_EQ(messages(3), Hex("0000 14 0044 0005 0000  0000 13 0046 0002 0003"));
  EXPECT_EQ(messages(1).size(), 18);
  EXPECT_EQ(messages(3), Payload());
  report.health.failed_leds.resize(1000);
  EXPECT_EQ(messages(3).size(), 25 * 9);
}

}  // namespace
}  // namespace dotlight::inputs
