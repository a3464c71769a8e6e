#include "server/status/input_log.h"

#include <fmt/core.h>

#include <map>

#include "config/patch_table.h"

namespace dotlight::status {
namespace {

using Line = InputLog::Line;

std::string DescribePlace(const std::string& input, unsigned place) {
  if (config::HasOffsets(input)) return fmt::format("offset {}", place);
  return "universe " +
         (input == config::kArtNetName ? config::FormatPortAddress(place) : std::to_string(place));
}

/// The lines that could be logged. The key is a line's text without the details that may change.
using Facts = std::map<std::string, Line>;

void AddFacts(const std::string& input, const inputs::SenderStatus& sender, Facts& facts) {
  const std::string prefix = fmt::format("{}: {}{}", input, sender.address,
                                         sender.name.empty() ? "" : " '" + sender.name + "'");
  const auto add = [&](bool warning, std::string_view what, std::string_view detail = {}) {
    const std::string fact = fmt::format("{} {}", prefix, what);
    facts[fact] = {warning, fact + std::string(detail)};
  };
  if (sender.counts.refused > 0) {
    add(true, "is refused, as 'allow' leaves it out");
    return;
  }
  add(false, "is sending");
  if (sender.counts.over_limit > 0) add(true, "was one sender too many for a universe");
  if (!sender.note.empty()) add(true, sender.note);
  if (const auto& places = sender.unpatched.values(); !places.empty()) {
    add(true, "sends ",
        DescribePlace(input, places.front()) + ", which is not patched; see 'dotlight status'");
  }
}

}  // namespace

std::vector<Line> InputLog::Update(const std::vector<inputs::InputStatus>& inputs,
                                   const std::string& off_reason, TimePoint now) {
  Facts facts;
  for (const inputs::InputStatus& input : inputs) {
    const std::string problem = input.name + ": " + input.problem;
    if (!input.problem.empty()) facts[problem] = {true, problem};
    if (input.kernel_loss.datagrams > 0) {
      const std::string loss = fmt::format(
          "{}: the kernel has dropped packets, because their buffer of {} KiB was full; if this "
          "goes on, raise net.core.rmem_max to 2097152 and restart",
          input.name, input.receive_buffer_bytes / 1024);
      facts[loss] = {true, loss};
    }
    if (!off_reason.empty() && !input.senders.empty()) {
      const std::string unseen = fmt::format(
          "{}: packets arrive, but nothing lights, because {}; 'dotlight on' switches it on",
          input.name, off_reason);
      facts[unseen] = {true, unseen};
    }
    for (const inputs::SenderStatus& sender : input.senders) AddFacts(input.name, sender, facts);
  }
  if (now >= minute_ends_) {
    minute_ends_ = now + std::chrono::minutes(1);
    lines_ = 0;
  }
  std::vector<Line> lines;
  std::erase_if(logged_, [&](const std::string& fact) { return !facts.contains(fact); });
  for (const auto& [fact, line] : facts) {
    if (logged_.contains(fact) || lines_ == kLinesPerMinute) continue;
    if (++lines_ < kLinesPerMinute) {
      lines.push_back(line);
      logged_.insert(fact);
    } else {
      lines.push_back(
          {true, "there is more to say of the inputs than is logged; see 'dotlight status'"});
    }
  }
  return lines;
}

}  // namespace dotlight::status
