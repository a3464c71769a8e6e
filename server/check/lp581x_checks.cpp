#include <fmt/core.h>
#include <fmt/ranges.h>

#include "hal/lp581x/driver.h"
#include "server/check/subject.h"

namespace dotlight::check {
namespace {

using namespace std::chrono_literals;
namespace lp581x = hal::lp581x;

// The programs are laid out as in the LP5810 datasheet, 7.3.3: the pauses, the counts of units and
// passes, five levels, four time codes, and the unit's own count.

/// A flash of 0.54 s and a gap of 0.36 s, in one unit that plays once, in two passes.
constexpr lp581x::Program kTwoPasses{0x00, 0x02, 0, 255, 255, 0, 0, 0x31, 0x31, 1};
/// A flash of 1.25 s and a gap of 0.54 s, with a pause of 2.5 s in the high half.
constexpr lp581x::Program kPauseInHighHalf{0x90, 0x01, 0, 255, 255, 0, 0, 0x61, 0x41, 1};
/// Steady light for 0.36 s.
constexpr lp581x::Program kSteady{0x00, 0x01, 255, 255, 255, 255, 255, 0x11, 0x11, 1};

void Send(Subject& subject, lp581x::Command command) {
  subject.Write(command.address, {command.value});
}

/// Sets the chip up for its configured LEDs, and starts a program on all of them.
void Play(Subject& subject, const lp581x::Program& program) {
  lp581x::Settings settings = *subject.chip().settings.lp581x();
  settings.SetCurrent(std::vector(settings.dot_count(), subject.microamps()));
  settings.programmed.set();
  settings.finished.reset();
  settings.playback = lp581x::Playback::kPlaying;
  const lp581x::ControlRegisters control = EncodeControlRegisters(settings);
  subject.Restart();
  subject.Write(lp581x::kConfig0, {&control[lp581x::kConfig0], &control[lp581x::kConfig12 + 1]});
  Send(subject, lp581x::kUpdate);
  subject.Write(lp581x::kLedEnable,
                {&control[lp581x::kLedEnable],
                 &control[lp581x::kLedEnable + (settings.part->scans() ? 2 : 1)]});
  for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
    subject.Write(lp581x::kAutonomousCurrent + settings.leds[dot], {settings.peaks[dot]});
    subject.Write(lp581x::kPrograms + program.size() * settings.leds[dot],
                  {program.begin(), program.end()});
  }
  Send(subject, lp581x::kStart);
}

}  // namespace

void ReadBackLp581x(Subject& subject) {
  subject.Restart();
  subject.Note("Reset values from 0x001",
               fmt::format("{:02x}", fmt::join(subject.Read(1, lp581x::kConfig12), " ")));
  const lp581x::Settings& settings = *subject.chip().settings.lp581x();
  if (!settings.part->scans()) return;

  // OUT0 and OUT1 are direct, and OUT2 and OUT3 scan. No LED is enabled, so the wiring is safe.
  subject.Write(lp581x::kConfig1, {0x63, 0x4E});
  Send(subject, lp581x::kUpdate);
  const bool refused = (subject.Read(lp581x::kStatus, 1)[0] >> lp581x::kConfigErrorBit & 1) != 0;
  Finding& finding =
      subject.Note("A mixed drive takes several direct pins", refused ? "no" : "yes");
  if (refused && settings.drive.direct_pins.count() > 1)
    finding.advice = "List only one pin in the chip's 'direct_pins'.";
}

void WatchLp581x(Subject& subject) {
  const auto passes = subject.Count([&] {
    Play(subject, kTwoPasses);
    subject.Wait(6s);
  });
  subject.NoteCount(
      "A count of 0 plays", passes,
      {{2, "nothing"}, {3, "one pass"}, {4, "one unit"}, {6, "one pass and one unit"}});

  // The first flash is only there to be counted. The second shows unless the pause comes before it.
  const auto pauses = subject.Count([&] {
    Play(subject, kSteady);
    subject.Wait(300ms);
    subject.Reset();
    subject.Wait(600ms);
    Play(subject, kPauseInHighHalf);
    subject.Wait(1500ms);
  });
  Finding& finding = subject.NoteCount("The first pause is in its register's", pauses,
                                       {{1, "high half"}, {2, "low half"}});
  lp581x::Quirks quirks = subject.chip().settings.lp581x()->quirks;
  if (passes == 2 || passes == 3 || passes == 4 || passes == 6) {
    quirks[lp581x::kExtraPass] = passes == 3 || passes == 6;
    quirks[lp581x::kExtraUnitPass] = passes == 4 || passes == 6;
  }
  if (pauses == 1 || pauses == 2) quirks[lp581x::kSwappedPauses] = pauses == 2;
  if (quirks != subject.chip().settings.lp581x()->quirks) {
    std::vector<std::string_view> names;
    for (std::size_t quirk = 0; quirk < quirks.size(); ++quirk) {
      if (quirks[quirk]) names.push_back(lp581x::kQuirkNames[quirk]);
    }
    finding.advice = names.empty() ? "Remove 'quirks' from every chip of this part."
                                   : "Put this in the settings of every chip of this part:";
    if (!names.empty()) finding.setting = fmt::format("quirks: [{}]", fmt::join(names, ", "));
  }

  const auto ends = subject.Count([&] {
    Play(subject, kSteady);
    subject.Wait(2500ms);
    Send(subject, lp581x::kStart);
    subject.Wait(300ms);
  });
  subject.NoteCount("After its animation an LED is", ends, {{1, "at its last level"}, {2, "dark"}});
}

}  // namespace dotlight::check
