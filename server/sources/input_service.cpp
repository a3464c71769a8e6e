#include "server/sources/input_service.h"

#include <utility>

#include "server/sources/artnet_store.h"
#include "server/sources/describe_inputs.h"
#include "server/sources/export_patch.h"

namespace dotlight::sources {

InputService::InputService(const SharedValue<config::Config>& config, frame::FrameLoop& frames,
                           const Clock& clock, const StateFolder& state)
    : config_(config), frames_(frames), clock_(clock), state_(state) {
  inputs_ = Open(*config.Get());
}

std::unique_ptr<inputs::NetworkInputs> InputService::Open(const config::Config& config) const {
  if (inputs_) inputs_->SaveNow();
  auto opened = std::make_unique<inputs::NetworkInputs>(config, frames_.sources(), clock_,
                                                        OpenArtNetStore(config, state_));
  if (inputs_) opened->RequirePortsAddedTo(*inputs_);
  return opened;
}

void InputService::Stop() {
  frames_.Stop();
  inputs_->StopReading();
}

void InputService::SwitchTo(std::unique_ptr<inputs::NetworkInputs> next) {
  next->TakeOverFrom(*inputs_);
  const std::scoped_lock lock(mutex_);
  inputs_.swap(next);
}

std::vector<inputs::InputStatus> InputService::Status() const {
  const std::scoped_lock lock(mutex_);
  return inputs_->Status();
}

inputs::Override InputService::ControlLive(const inputs::LiveCommand& command) {
  const std::scoped_lock lock(mutex_);
  return inputs_->ControlLive(command);
}

inputs::rdm::SelfTestCommand InputService::UpdateRdm(inputs::rdm::Health health) {
  const std::scoped_lock lock(mutex_);
  return inputs_->UpdateRdm(std::move(health));
}

v1::GetPatchResponse InputService::GetPatch(const v1::GetPatchRequest& /*request*/) const {
  v1::GetPatchResponse table;
  const auto patched = WithRdmAddress(config_.Get(), Status());
  for (const config::PatchRow& row : PatchTable(*patched)) *table.add_rows() = DescribeRow(row);
  return table;
}

v1::ExportPatchResponse InputService::ExportPatch(const v1::ExportPatchRequest& request) const {
  return sources::ExportPatch(*WithRdmAddress(config_.Get(), Status()), request);
}

}  // namespace dotlight::sources
