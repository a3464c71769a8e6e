#include "server/control/input_log.h"

#include <fmt/core.h>

#include "config/patch_table.h"

namespace dotlight::control {
namespace {

using Line = InputLog::Line;

std::string DescribePlace(const std::string& input, unsigned place) {
  if (input == config::kDdpName) return fmt::format("offset {}", place);
  return "universe " +
         (input == config::kArtNetName ? config::FormatPortAddress(place) : std::to_string(place));
}

void AddFacts(const std::string& input, const inputs::SenderStatus& sender, std::set<Line>& facts) {
  const std::string who = fmt::format("{}: {}{}", input, sender.address,
                                      sender.name.empty() ? "" : " '" + sender.name + "'");
  const auto warn = [&](std::string_view what) {
    facts.insert({true, fmt::format("{} {}", who, what)});
  };
  if (sender.counts.refused > 0) return warn("is refused, as 'allow' leaves it out");
  facts.insert({false, who + " is sending"});
  if (sender.counts.over_limit > 0) warn("was one sender too many for a universe");
  if (!sender.note.empty()) warn(sender.note);
  if (const auto& places = sender.unpatched.values(); !places.empty()) {
    warn(fmt::format("sends {}, which is not patched; 'dotlight status' lists any others",
                     DescribePlace(input, places.front())));
  }
}

}  // namespace

std::vector<Line> InputLog::Update(const std::vector<inputs::InputStatus>& inputs, TimePoint now) {
  std::set<Line> facts;
  for (const inputs::InputStatus& input : inputs) {
    if (!input.problem.empty()) facts.insert({true, input.name + ": " + input.problem});
    for (const inputs::SenderStatus& sender : input.senders) AddFacts(input.name, sender, facts);
  }
  if (now >= minute_ends_) {
    minute_ends_ = now + std::chrono::minutes(1);
    lines_ = 0;
  }
  std::vector<Line> lines;
  for (const Line& fact : facts) {
    if (known_.contains(fact) || ++lines_ > kLinesPerMinute) continue;
    lines.push_back(
        lines_ < kLinesPerMinute
            ? fact
            : Line{true,
                   "there is more to say of the inputs than is logged; see 'dotlight status'"});
  }
  known_ = std::move(facts);
  return lines;
}

}  // namespace dotlight::control
