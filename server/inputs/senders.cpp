#include "server/inputs/senders.h"

#include <algorithm>
#include <tuple>

#include "base/text.h"

namespace dotlight::inputs {

using namespace std::chrono_literals;

Sender::Sender(std::uint64_t id, const Cid& cid, const IpAddress& address, TimePoint now)
    : cid_(cid), last_seen_(now) {
  status.id = id;
  Matches(cid, address);
}

bool Sender::Matches(const Cid& cid, const IpAddress& address) {
  auto& known = addresses_[address.is_v4() ? 1 : 0];
  if (cid != cid_ || known.value_or(address) != address) return false;
  known = address;
  return true;
}

void Sender::SetName(std::string_view name) {
  if (name != name_) name_ = name;
}

void Sender::CountFrame(TimePoint now) {
  const Seconds window = now - counted_from_;
  ++frames_;
  if (window < 1s) return;
  rate_ = counted_from_ == TimePoint() ? 0 : static_cast<double>(frames_) / window.count();
  counted_from_ = now;
  frames_ = 0;
}

SenderStatus Sender::Status(TimePoint now) const {
  SenderStatus result = status;
  result.name = Escape(name_, 255);
  result.address = FormatAddress(addresses_[1].value_or(addresses_[0].value_or(IpAddress())));
  result.note = note;
  result.silence = now - last_seen_;
  // The rate is measured once a second. It is reported as 0 when the next measurement is overdue by
  // two frame periods, because the sender has then stopped.
  result.rate = (Seconds(now - counted_from_).count() - 1) * rate_ < 2 ? rate_ : 0;
  return result;
}

Sender* SenderTable::Find(const Cid& cid, const IpAddress& address) {
  for (Sender& sender : senders_) {
    if (sender.Matches(cid, address)) return &sender;
  }
  return nullptr;
}

Sender* SenderTable::FindOrAdd(const Cid& cid, const IpAddress& address, TimePoint now) {
  if (Sender* known = Find(cid, address)) {
    known->MarkSeen(now);
    return known;
  }
  if (senders_.size() == kMaxSenders) {
    const auto oldest = std::ranges::min_element(senders_, {}, [](const Sender& sender) {
      return std::tuple(sender.streams > 0, sender.last_seen());
    });
    if (oldest->streams > 0) return nullptr;
    senders_.erase(oldest);
  }
  return &senders_.emplace_back(++last_id_, cid, address, now);
}

std::vector<SenderStatus> SenderTable::Status(TimePoint now) const {
  std::vector<SenderStatus> list;
  for (const Sender& sender : senders_) {
    if (now - sender.last_seen() < kListingTime) list.push_back(sender.Status(now));
  }
  return list;
}

}  // namespace dotlight::inputs
