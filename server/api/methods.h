#pragma once

/// Every unary method of `ControllerService`, with the object that implements it given a
/// `control::Controller` named `controller`. Each adapter expands this into its own table.
#define DOTLIGHT_UNARY_METHODS(METHOD)         \
  METHOD(controller, GetStatus)                \
  METHOD(controller, GetLayout)                \
  METHOD(controller, GetPatch)                 \
  METHOD(controller, SetBrightness)            \
  METHOD(controller, ListEffects)              \
  METHOD(controller, SetEffect)                \
  METHOD(controller.board(), GetChip)          \
  METHOD(controller.board(), SetChip)          \
  METHOD(controller.board(), SetDots)          \
  METHOD(controller.board(), SetStandby)       \
  METHOD(controller.board(), SetPowerBudget)   \
  METHOD(controller.board(), SetWhiteBalance)  \
  METHOD(controller.board(), PlayAnimation)    \
  METHOD(controller.board(), ControlAnimation) \
  METHOD(controller.tests(), StartSelfTest)    \
  METHOD(controller.tests(), GetSelfTest)      \
  METHOD(controller, GetSimulation)            \
  METHOD(controller, SimulateFault)
