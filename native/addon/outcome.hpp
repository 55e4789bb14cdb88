#pragma once

#include <napi.h>

#include <exception>

#include "coneprog/coneprog.hpp"

namespace coneprog::addon {

/// How a solve ended: with a result, or with what it threw.
struct Outcome {
  Result result;
  std::exception_ptr failure;
};

/// The names of the numbers that precede a result's vectors, in order.
Napi::Array nameResultSlots(Napi::Env env);

/// `[code, message]`. It rethrows what is neither bad input nor a lack of resources.
Napi::Value describeFailure(Napi::Env env, const std::exception_ptr& failure);

/// Writes a result into the Float64Array `numbers`, as lib/solve/result.ts reads it, and returns
/// its message. For a failure it returns `[code, message]`. JavaScript allocates `numbers`, because
/// there running out of memory is an exception, where Node-API would end the process.
Napi::Value deliver(const Outcome& outcome, const Napi::Value& numbers);

}  // namespace coneprog::addon
