#pragma once

#include "config/config.h"
#include "dotlight/v1/chips.pb.h"
#include "hal/chip/driver.h"
#include "server/render/output_adjustments.h"
#include "server/render/power_budget.h"

/// Converts the daemon's plain structs to the API's messages about chips.
namespace dotlight::chips {

v1::ChipStatus DescribeChip(const config::Chip& chip, const config::ChipTarget& target,
                            const hal::ChipHealth& health, const render::ChipPower& power);

v1::GetChipResponse DescribeSettings(const config::Chip& chip, const config::ChipTarget& target,
                                     const hal::ChipHealth& health);

google::protobuf::RepeatedPtrField<v1::Dot> DescribeDots(const config::Chip& chip,
                                                         const hal::Settings& settings,
                                                         const hal::DotResults& results);

v1::PlayAnimationResponse Describe(const hal::lp581x::Timing& timing);

/// Returns a budget as the API reports it, where 0 means that there is no budget.
double DescribeBudget(double budget_ma);

}  // namespace dotlight::chips
