#include "server/api/wled/describe.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "server/api/json.h"
#include "server/api/wled/segment.h"

namespace dotlight::api::wled {
namespace {

/// The LEDs that clients stream to. They are a strip of one row if they come in the LEDs' order.
struct Leds {
  effects::Size size{1, 1};
  bool rgbw = false;
  std::uint16_t udp_port = 0;
};

// A reload that turns WLED off leaves its server running for a moment.
Leds LedsOf(const View& view) {
  const auto& wled = view.config->wled;
  if (!wled) return {};
  const config::Patch& patch = wled->patches.front();
  const effects::Size strip{patch.channels / patch.order.size(), 1};
  return {patch.numbers.empty() ? patch.view.whole : strip, patch.order.size() == 4,
          wled->udp_port};
}

std::string LiveSender(const View& view, const std::string& name) {
  for (const v1::InputStatus& input : view.status.inputs()) {
    const auto& senders = input.senders();
    if (input.name() != name || senders.empty()) continue;
    return std::ranges::min(senders, {}, &v1::SenderStatus::silence_s).address();
  }
  return {};
}

}  // namespace

int Brightness(const View& view) {
  return std::max(static_cast<int>(std::lround(255 * view.status.lit_brightness())), 1);
}

std::string LiveInput(const View& view) {
  for (const v1::SourceStatus& source : view.status.sources()) {
    if (source.live() && (source.name() == config::kWledName || source.name() == config::kDdpName))
      return source.name();
  }
  return {};
}

// Home Assistant cannot read a state without `nl`, `udpn` and `lor`.
std::string State(const View& view) {
  const v1::GetScenesResponse& scenes = view.lists->catalog().scenes();
  const Segment segment = SegmentOf(view.lists->catalog().TopLayerFor({}), *view.lists);
  const effects::Size size = LedsOf(view).size;
  return fmt::format(
      R"({{"on":{},"bri":{},"transition":{},"ps":{},"pl":{},"lor":{},"mainseg":0,)"
      R"("nl":{{"on":false,"dur":60,"mode":1,"tbri":0,"rem":-1}},"udpn":{{"send":false,"recv":false}},)"
      R"("seg":[{{"id":0,"start":0,"stop":{},{}"len":{},"on":true,"bri":255,"col":[[{},{},{}],[0,0,0],[0,0,0]],)"
      R"("fx":{},"sx":{},"ix":{},"pal":{},"sel":true,"rev":false,"lc":1}}]}})",
      view.status.on(), Brightness(view), view.transition,
      view.lists->PresetId(kPresetLabel, scenes.preset()),
      view.lists->PresetId(kPlaylistLabel, scenes.playlist()), static_cast<int>(view.override),
      size.width, size.height > 1 ? fmt::format(R"("startY":0,"stopY":{},)", size.height) : "",
      size.area(), segment.color >> 16, segment.color >> 8 & 255, segment.color & 255,
      segment.effect, segment.speed, segment.intensity, segment.palette);
}

// The version is that of the protocol, because Home Assistant refuses one below 0.14. An `opt` of 0
// and an `arch` that is no ESP keep the apps from offering firmware. HyperHDR warns of any `maxpwr`
// above 0, and of a weak Wi-Fi signal.
std::string Info(const View& view, const std::string& address) {
  const auto [size, rgbw, udp_port] = LedsOf(view);
  const v1::WledState& ids = view.lists->ids();
  const std::string live = LiveInput(view);
  return fmt::format(
      R"({{"ver":"0.15.0","vid":2412100,"name":{},"brand":"Dotlight","product":"Dotlight {}","arch":"linux",)"
      R"("mac":"{}","ip":"{}","udpport":{},"ws":0,"opt":0,"uptime":{},"live":{},"liveseg":-1,"lm":"{}","lip":"{}",)"
      R"("fxcount":{},"palcount":{},"fs":{{"u":1,"t":1000,"pmt":{}}},)"
      R"("wifi":{{"bssid":"","rssi":0,"signal":100,"channel":0}},)"
      R"("leds":{{"count":{},"rgbw":{},"lc":1,"seglc":[1],"fps":{:.0f},"pwr":{:.0f},"maxpwr":0,"maxseg":1{}}}}})",
      JsonString(view.status.name()), DOTLIGHT_VERSION, ids.mac(), address, udp_port, view.uptime_s,
      !live.empty(), live == config::kWledName ? "UDP" : live, LiveSender(view, live),
      ids.effects_size(), ids.palettes_size() + 1, view.presets_changed_at, size.area(), rgbw,
      view.status.frames().rate(), view.status.power().current_ma(),
      size.height > 1 ? fmt::format(R"(,"matrix":{{"w":{},"h":{}}})", size.width, size.height)
                      : "");
}

std::string StateAndInfo(const View& view, const std::string& address) {
  return fmt::format(R"({{"state":{},"info":{}}})", State(view), Info(view, address));
}

}  // namespace dotlight::api::wled
