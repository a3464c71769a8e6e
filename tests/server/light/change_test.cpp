// Holds `Apply` against a model that knows nothing of scenes, messages or the order of arrival.

#include "server/light/change.h"

#include <fmt/core.h>

#include "server/light/choice.h"
#include "tests/support/configs.h"
#include "tests/support/messages.h"
#include "tests/support/property.h"

namespace dotlight::light {
namespace {

using test::Any;

/// The tests count seconds from 15 January 2027, 08:00 UTC.
constexpr long kStart = 1'800'000'000;
constexpr long kDefaultFade = 2;
constexpr double kDimPreset = 0.25;

/// What a user asks for. An empty text stands for nothing.
struct Wish {
  std::optional<bool> on;
  std::optional<double> brightness;
  std::optional<long> fade_s;
  std::optional<long> sleep_s;
  std::string
      plays;  ///< This is an effect, or the preset "dim", which has the brightness `kDimPreset`.
  std::string color;
};

template <typename T>
std::optional<T> Perhaps(T value) {
  return Any(0, 2) == 0 ? std::optional(value) : std::nullopt;
}

Wish AnyWish() {
  static constexpr std::array kPlays{"", "", "", "fire", "rain", "dim"};
  static constexpr std::array kColors{"", "", "", "red", "blue"};
  return {Perhaps(Any(0, 1) == 1), Perhaps(Any(0, 4) / 4.0),       Perhaps(Any(0L, 30L)),
          Perhaps(Any(0L, 40L)),   kPlays[Any<std::size_t>(0, 5)], kColors[Any<std::size_t>(0, 4)]};
}

bool AsksNothing(const Wish& wish) {
  return !wish.on && !wish.brightness && !wish.sleep_s && wish.plays.empty() && wish.color.empty();
}

v1::SetLightRequest RequestOf(const Wish& wish) {
  v1::SetLightRequest request;
  if (wish.on) request.mutable_on()->set_value(*wish.on);
  if (wish.brightness) request.mutable_brightness()->set_value(*wish.brightness);
  if (wish.fade_s) request.mutable_fade_s()->set_value(static_cast<double>(*wish.fade_s));
  if (wish.sleep_s) request.mutable_sleep_s()->set_value(static_cast<double>(*wish.sleep_s));
  if (!wish.plays.empty()) request.set_effect(wish.plays);
  if (wish.plays == "dim") request.set_preset(wish.plays);
  request.set_color(wish.color);
  return request;
}

/// The light as the manual describes it. Its fade moves once a second.
struct Model {
  [[nodiscard]] double target() const { return dark ? 0 : lit; }

  void FadeIf(bool condition, long seconds) {
    if (condition) fade_left = seconds;
    if (fade_left == 0) shown = target();
  }

  void Grant(const Wish& wish) {
    const long fade = wish.fade_s.value_or(kDefaultFade);
    double before = target();
    if (!wish.plays.empty()) effect = wish.plays;
    if (wish.plays == "dim") lit = kDimPreset;
    FadeIf(std::exchange(before, target()) != target(), fade);
    if (!wish.color.empty() && wish.plays != "dim") {
      if (wish.plays.empty() && effect != "rain") effect = "solid";
      colors[effect] = effect == "fire" ? "" : wish.color;
    }
    if (wish.sleep_s) timer = *wish.sleep_s;
    if (!wish.on && !wish.brightness) return;
    if (wish.brightness > 0.0) lit = wish.brightness.value_or(0);
    dark = wish.on == false || wish.brightness == 0.0;
    off = wish.on == false || (off && dark);
    if (wish.on == false) timer = 0;
    const bool only_plays =
        wish.on == true && !wish.brightness && !(wish.plays + wish.color).empty();
    const bool retimed =
        fade_left > 0 && ((wish.fade_s && !only_plays) || (wish.on == false && fade < fade_left));
    FadeIf(before != target() || retimed, fade);
  }

  void Tick() {
    ++second;
    if (fade_left > 0) shown += (target() - shown) / static_cast<double>(fade_left--);
    if (schedule.contains(second)) Grant(schedule[second]);
    if (std::exchange(timer, std::max(timer - 1, 0L)) == 1) {
      // The timer's fade only shortens one that is going on.
      const long fade = target() == 0 ? std::min(fade_left, 3L) : 3;
      Grant({false, {}, fade, {}, "", ""});
    }
  }

  bool off = false;
  bool dark = false;
  double lit = 1;
  double shown = 1;
  long fade_left = 0;
  long timer = 0;
  long second = 0;
  std::string effect = "blackout";
  std::map<std::string, std::string> colors;
  std::map<long, Wish> schedule;
};

/// The real state, with the clocks and the numbering that the owner would give it.
struct Subject {
  Subject() {
    Make(Started());
    Make(test::FromJson<v1::SavePresetRequest>(fmt::format(
        "{{name: 'dim', brightness: {}, scene: {{layers: [{{effect: 'plasma'}}]}}}}", kDimPreset)));
  }

  void Make(auto what, std::uint64_t given_number = 0) {
    state = Apply(state, {what, given_number == 0 ? ++number : given_number}, now, context);
  }

  void Tick() {
    now.steady += std::chrono::seconds(1);
    now.system += std::chrono::seconds(1);
    Make(TimePassed());
  }

  void AssertEquals(Model model) const {
    RC_ASSERT(state.level() == (Level{model.lit, model.dark, model.off}));
    RC_ASSERT(state.saved.off_time().seconds() ==
              (model.timer == 0 ? 0 : kStart + model.second + model.timer));
    const v1::Layer& layer = state.playing.scene.layers(0);
    RC_ASSERT((state.playing.preset.empty() ? layer.effect() : state.playing.preset) ==
              model.effect);
    const auto color = layer.parameters().find(kColorParameter);
    RC_ASSERT((color == layer.parameters().end() ? "" : color->second.string_value()) ==
              model.colors[model.effect]);
  }

  scenes::SceneContext context{
      std::make_shared<config::Config>(test::MustLoad(test::OneChip(
          "part: LP5861, max_current_ma: 5", fmt::format("fades: {{scene_s: {}}}", kDefaultFade)))),
      std::make_shared<library::Contents>(),
      {}};
  Clocks now{TimePoint(std::chrono::hours(1)), SystemTime(std::chrono::seconds(kStart))};
  std::uint64_t number = 0;
  State state;
};

v1::SetScheduleRequest AnySchedule(Model& model) {
  model.schedule.clear();
  for (int count = Any(0, 3); count > 0; --count) {
    model.schedule[model.second + Any(1, 40)] = {
        Any(0, 1) == 1, Perhaps(Any(0, 4) / 4.0), {}, {}, Any(0, 1) == 1 ? "dim" : "", ""};
  }
  v1::SetScheduleRequest request;
  for (const auto& [second, wish] : model.schedule) {
    v1::ScheduleEntry& entry = *request.add_entries();
    entry.set_time(fmt::format("08:{:02}:{:02}", second / 60, second % 60));
    entry.mutable_on()->set_value(wish.on == true);
    if (wish.brightness) entry.mutable_brightness()->set_value(*wish.brightness);
    if (!wish.plays.empty()) entry.set_preset(wish.plays);
  }
  return request;
}

TEST(Apply, AgreesWithASimpleModelAndNeverJumps) {
  test::Property([] {
    Subject light;
    Model model;
    for (int step = Any(1, 60); step > 0; --step) {
      if (Any(0, 9) == 0) light.Make(AnySchedule(model));
      const Wish wish = AnyWish();
      const double shown = light.state.BrightnessAt(light.now.steady);
      if (AsksNothing(wish)) {
        RC_ASSERT_THROWS_AS(light.Make(RequestOf(wish)), std::invalid_argument);
      } else {
        light.Make(RequestOf(wish));
        model.Grant(wish);
      }
      RC_ASSERT(wish.fade_s == 0 || light.state.BrightnessAt(light.now.steady) == shown);
      for (int seconds = Any(0, 8); seconds >= 0; --seconds) {
        light.AssertEquals(model);
        RC_ASSERT(std::abs(light.state.BrightnessAt(light.now.steady) - model.shown) < 1e-9);
        if (seconds == 0) break;
        light.Tick();
        model.Tick();
      }
    }
  });
}

// The first wish waits for its files, so it is made after those that have come later.
TEST(Apply, AChangeThatIsMadeLateActsAsIfItHadBeenQuick) {
  test::Property([] {
    Subject light;
    Model model;
    const auto make = [&](const Wish& wish) {
      if (AsksNothing(wish)) return;
      light.Make(RequestOf(wish));
      model.Grant(wish);
    };
    make(AnyWish());
    Wish slow = AnyWish();
    slow.plays = "fire";
    const std::uint64_t number = ++light.number;
    model.Grant(slow);
    for (int count = Any(0, 4); count > 0; --count) {
      Wish later = AnyWish();
      // A colour alone goes to what plays at that moment, which is not the slow choice.
      if (later.plays.empty()) later.color.clear();
      make(later);
    }
    light.Make(RequestOf(slow), number);
    light.AssertEquals(model);
  });
}

}  // namespace
}  // namespace dotlight::light
