#include "server/sound/analyzer.h"

#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <random>

#include "effects/shapes.h"
#include "server/sound/follower.h"
#include "server/sound/sync_packet.h"
#include "tests/server/inputs/packets.h"
#include "tests/support/visuals.h"

namespace dotlight::sound {
namespace {

using namespace std::chrono_literals;

/// Feeds an analyzer, and counts its beats.
struct Player {
  explicit Player(unsigned sample_rate = 48'000) : rate(sample_rate), analyzer(rate, -55) {}

  /// `signal` gives the sample for a time. Returns the last levels.
  Levels Play(double seconds, const std::function<double(double)>& signal) {
    Levels levels;
    std::vector<float> block(analyzer.block_size());
    for (long count = std::lround(100 * seconds); count > 0; --count) {
      for (float& sample : block) sample = static_cast<float>(signal(++samples / rate));
      levels = analyzer.Analyze(block);
      beats += levels.beat ? 1 : 0;
    }
    return levels;
  }

  unsigned rate;
  Analyzer analyzer;
  double samples = 0;
  int beats = 0;
};

auto Tone(double hertz, double amplitude) {
  return [=](double time) { return amplitude * std::sin(effects::kTurn * hertz * time); };
}

TEST(Analyzer, PutsAToneInItsBandAtAnyLevelAndRate) {
  const std::array centres{64,   107,  170,  258,  365,  495,  690,  970,
                           1270, 1660, 2150, 2700, 3360, 4090, 5800, 7600};
  for (const auto& [rate, amplitude] : {std::pair(48'000U, 0.9), {44'100U, 0.02}, {16'000U, 0.2}}) {
    for (std::size_t band = 0; band < centres.size(); ++band) {
      const Levels levels = Player(rate).Play(0.3, Tone(centres[band], amplitude));
      EXPECT_GT(levels.bands[band], 0.85) << rate << " " << band;
      EXPECT_LT(levels.bands[(band + 8) % 16], 0.1) << rate << " " << band;
      EXPECT_GT(levels.volume, 0.7);
    }
  }
}

TEST(Analyzer, RaisesItsGainAfterALoudSoundButNotForNoiseBelowTheGate) {
  Player player;
  player.Play(0.2, Tone(1000, 0.5));
  EXPECT_LT(player.Play(0.2, Tone(1000, 0.05)).volume, 0.15);
  EXPECT_GT(player.Play(11, Tone(1000, 0.05)).volume, 0.95);
  const Levels hum = player.Play(1, [](double time) { return 0.3 + Tone(50, 0.001)(time); });
  EXPECT_EQ(hum.volume + std::ranges::max(hum.bands), 0);
}

TEST(Analyzer, FindsNoBeatInSteadyNoiseOrATone) {
  std::minstd_rand random(1);
  Player player;
  const auto noise = [&](double time) {
    return std::uniform_real_distribution(-0.5, 0.5)(random) + Tone(82, 0.2)(time);
  };
  player.Play(1, noise);
  player.beats = 0;
  player.Play(10, noise);
  EXPECT_EQ(player.beats, 0);
}

TEST(SoundSync, ReadsAndWritesWledsPacket) {
  const test::Payload bytes = test::Hex(
      "303030303200 0000 00000043 0000c842 01 00 fe000000000000000000000000000000 0000 00007a44 "
      "00008042");
  Levels levels = ParseSync(bytes).value_or(Levels());
  EXPECT_FLOAT_EQ(levels.volume, 128.0F / 255);
  EXPECT_EQ(levels.bands, effects::Bands{1});
  EXPECT_TRUE(levels.beat);
  levels.strongest_hz = 64;
  EXPECT_THAT(EncodeSync(levels, 100.0F / 255),
              testing::ElementsAreArray(test::With(bytes, 39, 0x45)));
  EXPECT_FALSE(ParseSync(test::With(test::With(bytes, 43, 0x7F), 42, 0x80)));
}

TEST(Follower, BringsEveryEffectToRest) {
  Follower follower;
  Levels loud{.volume = 0.8F, .beat = true};
  loud.bands.fill(0.8F);
  for (int step = 0; step < 5; ++step) follower.Update(loud, 20ms);
  EXPECT_EQ(follower.sound().beats, 1);
  for (int step = 0; step < 20; ++step) follower.Update(loud, 20ms);
  const effects::Sound heard = follower.sound();
  for (int step = 0; step < 200 && !follower.at_rest(); ++step) follower.Update({}, 20ms);
  ASSERT_TRUE(follower.at_rest());

  int count = 0;
  for (const effects::Effect* effect : effects::AllEffects()) {
    if (effect->motion != effects::Motion::kSound) continue;
    ++count;
    for (const effects::Size size : {effects::Size{1, 1}, {6, 11}, {60, 1}, {1, 30}, {48, 44}}) {
      const auto lit = [&](const effects::Sound& sound) {
        effects::Canvas canvas(size);
        test::Builtin(effect->name)->Draw(canvas, {.seconds = 1.3, .sound = sound});
        return std::ranges::any_of(canvas.pixels(),
                                   [](effects::Color each) { return each != effects::Color(); });
      };
      EXPECT_TRUE(lit(heard) || size.area() == 1) << effect->name << " " << size.width;
      EXPECT_FALSE(lit(follower.sound()) || lit({})) << effect->name << " " << size.width;
    }
  }
  EXPECT_GE(count, 10);
}

}  // namespace
}  // namespace dotlight::sound
