#include "server/sources/describe_inputs.h"

#include "server/common/narrow.h"

namespace dotlight::sources {
namespace {

/// Sets the fields that the messages for an input and for a sender have in common.
template <typename Status, typename Message>
void SetShared(const Status& status, bool offsets, Message& message) {
  message.set_name(status.name);
  message.mutable_universes()->Add(status.universes.begin(), status.universes.end());
  message.set_packets(status.counts.packets);
  message.set_ignored(status.counts.ignored);
  message.set_out_of_order(status.counts.out_of_order);
  message.set_unpatched(status.counts.unpatched);
  message.set_refused(status.counts.refused);
  message.set_over_limit(status.counts.over_limit);
  (offsets ? message.mutable_unpatched_offsets() : message.mutable_unpatched_universes())
      ->Add(status.unpatched.values().begin(), status.unpatched.values().end());
}

}  // namespace

v1::InputStatus Describe(const inputs::InputStatus& input) {
  const bool offsets = config::HasOffsets(input.name);
  v1::InputStatus message;
  SetShared(input, offsets, message);
  message.set_malformed(input.counts.malformed);
  message.set_problem(input.problem);
  message.set_kernel_dropped(input.kernel_loss.datagrams);
  message.set_incomplete_frames(input.kernel_loss.frames);
  message.set_receive_buffer_bytes(static_cast<std::uint32_t>(input.receive_buffer_bytes));
  if (const auto& rdm = input.rdm) {
    message.mutable_rdm()->set_uid(rdm->uid);
    message.mutable_rdm()->set_universe(rdm->universe);
    message.mutable_rdm()->set_start_address(rdm->start_address);
  }
  for (const inputs::SenderStatus& sender : input.senders) {
    v1::SenderStatus& entry = *message.add_senders();
    SetShared(sender, offsets, entry);
    entry.set_address(sender.address);
    entry.set_rate(sender.rate);
    entry.set_priority(sender.priority);
    entry.set_per_address_priority(sender.per_address_priority);
    entry.set_synchronized(sender.synchronized);
    entry.set_silence_s(Seconds(sender.silence).count());
    entry.set_note(sender.note);
  }
  return message;
}

v1::PatchRow DescribeRow(const config::PatchRow& row) {
  const config::Patch& patch = *row.patch;
  v1::PatchRow message;
  message.set_input(std::string(row.input));
  if (row.offsets) {
    message.set_offset(static_cast<std::uint32_t>(row.offset()));
  } else {
    message.set_universe(row.run.universe);
    message.set_first_channel(Narrow(row.run.first + 1));
  }
  message.set_channels(Narrow(row.run.count));
  message.set_kind(static_cast<v1::PatchKind>(static_cast<int>(patch.kind) + 1));
  message.set_target(patch.target);
  message.set_first(Narrow(row.first_item));
  message.set_last(Narrow(row.last_item));
  if (patch.kind == config::Patch::Kind::kPixels) message.set_order(FormatColorOrder(patch.order));
  message.set_depth(patch.depth);
  message.set_description(config::Describe(row));
  return message;
}

}  // namespace dotlight::sources
