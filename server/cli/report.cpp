#include "server/cli/report.h"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <string>

#include "base/text.h"
#include "server/api/json.h"
#include "server/cli/failure.h"
#include "server/cli/terminal.h"
#include "server/common/chip_state_text.h"

namespace dotlight::cli {
namespace {

std::string Describe(const v1::ChipStatus& chip) {
  if (chip.state() != v1::CHIP_STATE_OK) return ChipStateText(chip);
  return chip.faults().empty() ? "OK" : fmt::format("{} faulty", chip.faults_size());
}

/// Prints one faulty LED. `dot` is a `v1::Fault` or a `v1::Dot`.
template <typename Dot>
void PrintFault(const Dot& dot, bool open) {
  Print("  line {} sink {}{} is {}: {} of pixel {}, {}\n", dot.line(), dot.sink(),
        dot.led().empty() ? "" : " (" + dot.led() + ")", open ? "open" : "shorted",
        dot.pixel().color(), dot.pixel().x(), dot.pixel().y());
}

/// Returns a text such as "; universes 1-3, 7", or an empty string if there are no numbers.
std::string FormatRanges(const char* what,
                         const google::protobuf::RepeatedField<std::uint32_t>& numbers) {
  std::string text;
  for (int first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    text += fmt::format("{}{}", first == 0 ? "" : ", ", numbers[first]);
    if (last > first) text += fmt::format("-{}", numbers[last]);
  }
  return text.empty() ? "" : fmt::format("; {} {}", what, text);
}

std::string FormatCount(const char* what, std::uint64_t count) {
  return count == 0 ? "" : fmt::format("; {} {}", count, what);
}

void PrintInput(const v1::InputStatus& input) {
  Print("{}: {} packets{}{}{}\n", input.name(), input.packets(),
        FormatCount("malformed", input.malformed()) +
            FormatCount("lost in the kernel", input.kernel_dropped()),
        FormatRanges("universes", input.universes()),
        input.problem().empty() ? "" : "; " + input.problem());
  if (input.has_rdm())
    Print("  RDM device {} in universe {}\n", input.rdm().uid(), input.rdm().universe());
  for (const v1::SenderStatus& sender : input.senders()) {
    std::string text =
        fmt::format("  {}{}: {:.0f} frames a second", sender.address(),
                    sender.name().empty() ? "" : " '" + sender.name() + "'", sender.rate());
    if (sender.priority() != 0) text += fmt::format("; priority {}", sender.priority());
    if (sender.per_address_priority()) text += "; per-address priority";
    if (sender.synchronized()) text += "; synchronised";
    text += FormatRanges("universes", sender.universes()) +
            FormatRanges("not patched: universes", sender.unpatched_universes()) +
            FormatRanges("not patched: offsets", sender.unpatched_offsets()) +
            FormatCount("out of order", sender.out_of_order()) +
            FormatCount("not allowed", sender.refused()) +
            FormatCount("over the limit of senders", sender.over_limit());
    Print("{}{}\n", text, sender.note().empty() ? "" : "; " + sender.note());
  }
}

void PrintSound(const v1::SoundStatus& sound) {
  const std::string heard =
      sound.state() == v1::SOUND_STATE_SILENT ? "silent" : "hearing " + sound.source();
  Print("sound: {}\n", sound.problem().empty() ? heard : sound.problem());
}

std::string Text(const google::protobuf::Value& value) {
  if (value.has_number_value()) return fmt::to_string(value.number_value());
  return value.has_bool_value() ? fmt::to_string(value.bool_value()) : value.string_value();
}

std::string Text(const v1::ScheduleEntry& entry) {
  std::vector<std::string> actions;
  if (entry.has_preset()) actions.push_back("the preset " + entry.preset());
  if (entry.has_playlist()) actions.push_back("the playlist " + entry.playlist());
  if (entry.has_on() && (actions.empty() || !entry.on().value()))
    actions.insert(actions.begin(), entry.on().value() ? "on" : "off");
  if (entry.has_brightness())
    actions.push_back(fmt::format("{:.0f}% brightness", 100 * entry.brightness().value()));
  std::string time = entry.time();
  if (!entry.not_before().empty()) time += fmt::format(" (not before {})", entry.not_before());
  if (!entry.not_after().empty()) time += fmt::format(" (not after {})", entry.not_after());
  return fmt::format("{} {}{}: {}", time, entry.days().empty() ? "daily" : "",
                     fmt::join(entry.days(), ", "), fmt::join(actions, " at "));
}

/// Prints the first line of a status.
void PrintSwitch(const v1::GetStatusResponse& status) {
  std::string text = status.on() ? "on" : "off";
  if (status.has_off_time()) {
    const auto left = static_cast<double>(status.off_time().seconds() - std::time(nullptr));
    text += fmt::format("; the sleep timer ends in {:.0f} min", std::max(left / 60, 1.0));
  }
  if (!status.dark_reason().empty()) text += "; nothing lights, because " + status.dark_reason();
  Print("{}\n", text);
}

void PrintParameter(const v1::Parameter& parameter) {
  const std::string range = parameter.default_value().has_number_value()
                                ? fmt::format("{} to {}", parameter.min(), parameter.max())
                                : fmt::to_string(fmt::join(parameter.choices(), ", "));
  Print("  {:<22} {}{}\n", parameter.name() + "=" + Text(parameter.default_value()),
        parameter.description(), range.empty() ? "" : " (" + range + ")");
}

void PrintLayer(const v1::Layer& layer) {
  std::string text = layer.has_media() ? layer.media() : layer.effect();
  if (layer.live()) text = "the live sources";
  const std::map<std::string, google::protobuf::Value> parameters(layer.parameters().begin(),
                                                                  layer.parameters().end());
  for (const auto& [name, value] : parameters) text += fmt::format(" {}={}", name, Text(value));
  if (!layer.zone().empty()) text += ", on " + layer.zone();
  if (layer.has_opacity()) text += fmt::format(", {:.0f}% opaque", 100 * layer.opacity().value());
  Print("layer: {}\n", text);
}

void PrintBusProblems(const v1::BusStatus& bus) {
  if (bus.failures() > 0) {
    Print("bus {}: declared failed {}\n", bus.name(),
          bus.failures() == 1 ? "once" : fmt::format("{} times", bus.failures()));
  }
  if (bus.slow()) {
    Print("bus {}: slow, at {}% of its speed\n", bus.name(),
          std::uint64_t{100} * bus.measured_speed_hz() / bus.speed_hz());
  }
}

void PrintWallAndMqtt(const v1::GetStatusResponse& status) {
  if (status.has_wall()) {
    const v1::Wall& wall = status.wall();
    Print("wall: at ({}, {}) of {} by {}; the clock is {}synchronised\n", wall.x(), wall.y(),
          wall.width(), wall.height(), status.clock().synchronized() ? "" : "not ");
  }
  if (status.has_mqtt()) {
    Print("MQTT: {}connected{}{}\n", status.mqtt().connected() ? "" : "not ",
          status.mqtt().problem().empty() ? "" : ": ", status.mqtt().problem());
  }
}

}  // namespace

void PrintStatus(const v1::GetStatusResponse& status) {
  PrintSwitch(status);
  std::string showing = status.effect().empty() ? "nothing" : "the effect " + status.effect();
  if (!status.preset().empty()) showing = "the preset " + status.preset();
  if (!status.playlist().empty()) showing += " of the playlist " + status.playlist();
  for (const v1::SourceStatus& source : status.sources()) {
    if (source.shown())
      showing = source.name() + (source.live() ? "" : ", which is lost ('on_loss'),");
  }
  if (!status.lighting_chip().empty()) showing = "dots of " + status.lighting_chip();
  if (status.self_test_running()) showing = "a self-test";
  Print("{}{}: {} by {} pixels, showing {} at {:.0f}% brightness\n", status.name(),
        status.simulated() ? " (simulated)" : "", status.canvas().width(), status.canvas().height(),
        showing, 100 * status.brightness());
  if (!status.config_problem().empty())
    Print("configuration: not reloaded: {}\n", status.config_problem());
  for (const std::string& problem : status.host_problems()) Print("host: {}\n", problem);
  if (status.scene_loading()) Print("scene: its files are still loading\n");
  for (const std::string& problem : status.scene_problems()) Print("scene: {}\n", problem);
  const v1::FrameStatus& frames = status.frames();
  Print("frames: {:.1f} a second; {} latched, {} late, {} skipped{}\n", frames.rate(),
        frames.latched(), frames.late(), frames.skipped(),
        FormatCount("withheld because they were not whole", frames.withheld()));
  for (const v1::BusStatus& bus : status.buses()) PrintBusProblems(bus);
  PrintWallAndMqtt(status);
  const v1::Power& power = status.power();
  Print("power: about {:.0f} mA", power.current_ma());
  if (power.budget_ma() > 0) Print(" of {:g} mA", power.budget_ma());
  if (power.wanted_ma() > power.current_ma() + 1)
    Print(", dimmed from {:.0f} mA", power.wanted_ma());
  if (power.reserved_ma() > 0) {
    Print("; {:.0f} mA is kept for animations and offline chips", power.reserved_ma());
  }
  Print("\n");
  for (const v1::ChipStatus& chip : status.chips()) {
    Print("chip {}: {} on {}, {}\n", chip.name(), chip.part(), chip.bus(), Describe(chip));
    for (const v1::Fault& fault : chip.faults())
      PrintFault(fault, fault.kind() == v1::FAULT_KIND_OPEN);
  }
  for (const v1::InputStatus& input : status.inputs()) PrintInput(input);
  if (status.has_sound()) PrintSound(status.sound());
}

void PrintFound(const std::vector<api::DiscoveredDaemon>& daemons, bool json) {
  if (daemons.empty()) {
    throw Failure(Exit::kNoDaemon,
                  "no daemon was found; one is announced only if it listens beyond loopback");
  }
  std::vector<std::string> objects;
  for (const auto& [advertisement, host] : daemons) {
    const std::string address = FormatAddress(advertisement.address);
    objects.push_back(fmt::format(
        R"({{"name":{},"host":{},"address":"{}","httpPort":{},"grpcPort":{},"tls":{}}})",
        api::JsonString(Escape(advertisement.name, 255)), api::JsonString(Escape(host, 255)),
        address, advertisement.http_port, advertisement.grpc_port, advertisement.tls));
    if (json) continue;
    Print("{} on {}: {}://{}:{}/, --server {}:{}\n", Escape(advertisement.name, 255),
          Escape(host, 255), advertisement.tls ? "https" : "http", address, advertisement.http_port,
          address, advertisement.grpc_port);
  }
  if (json) Print("{{\"daemons\":[{}]}}\n", fmt::join(objects, ","));
}

void PrintReload(const v1::ReloadConfigResponse& reload) {
  for (const std::string& warning : reload.warnings()) Print("{}\n", warning);
  Print("reloaded\n");
  for (const std::string& chip : reload.restarted_chips()) Print("chip {}: set up anew\n", chip);
  if (reload.api_restarts()) Print("the API restarts, so its clients must connect again\n");
}

void PrintEvents(const v1::WatchStatusResponse& message) {
  for (const v1::Event& event : message.events())
    Print("{:%T} {}\n", fmt::localtime(message.time().seconds()), event.description());
}

void PrintScenes(const v1::GetScenesResponse& scenes, const v1::ListMediaResponse& library) {
  std::ranges::for_each(scenes.scene().layers(), PrintLayer);
  for (const v1::Preset& preset : scenes.presets())
    Print("preset: {}{}\n", preset.name(), preset.name() == scenes.preset() ? " (playing)" : "");
  for (const v1::Playlist& playlist : scenes.playlists()) {
    std::vector<std::string> entries;
    for (const v1::PlaylistEntry& entry : playlist.entries())
      entries.push_back(fmt::format("{} for {:g} s", entry.preset(), entry.duration_s()));
    Print("playlist: {}{}: {}\n", playlist.name(),
          playlist.name() == scenes.playlist() ? " (playing)" : "", fmt::join(entries, ", "));
  }
  for (const v1::ScheduleEntry& entry : scenes.schedule()) Print("schedule: {}\n", Text(entry));
  for (const v1::Media& media : library.media()) Print("media: {}\n", media.name());
}

void PrintSchedule(const v1::GetScenesResponse& scenes) {
  const v1::LocalTime& local = scenes.local_time();
  const auto format = [](const google::protobuf::Timestamp& time, int utc_offset) {
    return fmt::format("{:%a %F %H:%M}",
                       fmt::gmtime(static_cast<std::time_t>(time.seconds() + utc_offset)));
  };
  Print("the light's own time is {} {}\n", format(local.now(), local.utc_offset_s()), local.zone());
  for (int index = 0; index < scenes.schedule_size(); ++index)
    Print("{}. {}\n", index + 1, Text(scenes.schedule(index)));
  if (scenes.has_next_schedule_time()) {
    Print("next is entry {}, on {}\n", scenes.next_schedule_entry() + 1,
          format(scenes.next_schedule_time(), local.next_utc_offset_s()));
  }
}

// Each row has 18 values, because a scan line has 18 current sinks.
void PrintRegisters(const v1::ReadRegistersResponse& registers) {
  for (const v1::RegisterBlock& block : registers.blocks()) {
    Print("{}", block.name());
    for (std::size_t at = 0; at < block.values().size(); ++at) {
      if (at % 18 == 0) Print("\n  {:03x}:", block.address() + at);
      Print(" {:02x}", static_cast<std::uint8_t>(block.values()[at]));
    }
    Print("\n");
  }
}

void PrintPatch(const v1::GetPatchResponse& patch) {
  for (const v1::PatchRow& row : patch.rows()) Print("{}\n", row.description());
}

void PrintEffects(const v1::ListEffectsResponse& list, bool with_parameters) {
  for (const v1::Effect& effect : list.effects()) {
    Print("{:<13} {}\n", effect.name(),
          effect.error().empty() ? effect.description() : effect.error());
    if (with_parameters) std::ranges::for_each(effect.parameters(), PrintParameter);
  }
}

void PrintSelfTest(const v1::GetSelfTestResponse& test) {
  for (const v1::ChipTest& chip : test.chips()) {
    std::map<v1::DotState, int> counts;
    for (const v1::Dot& dot : chip.dots()) ++counts[dot.state()];
    const int faulty = counts[v1::DOT_STATE_OPEN] + counts[v1::DOT_STATE_SHORT];
    Print("{}: {} healthy, {} faulty, {} unknown\n", chip.name(), counts[v1::DOT_STATE_HEALTHY],
          faulty, counts[v1::DOT_STATE_UNKNOWN]);
    for (const v1::Dot& dot : chip.dots()) {
      const bool open = dot.state() == v1::DOT_STATE_OPEN;
      if (open || dot.state() == v1::DOT_STATE_SHORT) PrintFault(dot, open);
    }
  }
}

bool AllHealthy(const v1::GetSelfTestResponse& test) {
  return std::ranges::all_of(test.chips(), [](const v1::ChipTest& chip) {
    return std::ranges::none_of(chip.dots(), [](const v1::Dot& dot) {
      return dot.state() == v1::DOT_STATE_OPEN || dot.state() == v1::DOT_STATE_SHORT ||
             dot.state() == v1::DOT_STATE_UNKNOWN;
    });
  });
}

}  // namespace dotlight::cli
