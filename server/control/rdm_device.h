#pragma once

#include "server/chips/self_test_service.h"
#include "server/inputs/rdm/device.h"

/// Connects the RDM responder to the chips.
namespace dotlight::control {

inputs::rdm::Health RdmHealth(const chips::BoardState& board, const frame::Snapshot& snapshot,
                              bool self_test_running);

/// Starts or stops the self-test. A start that is refused is logged.
void ApplyCommand(inputs::rdm::SelfTestCommand command, chips::SelfTestService& self_test);

}  // namespace dotlight::control
