#include "addon/request.hpp"

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "addon/arrays.hpp"

namespace coneprog::addon {
namespace {

/// The places in the request's first array.
enum Setting : std::uint8_t {
  kOffset,
  kSense,
  kConstraintTolerance,
  kOptimalityTolerance,
  kMaxIterations,
  kMaxTime,
  kDisplay,
  kLinearSolver,
  kThreads,
  kMaxMemory,
  kSettingCount,
};

class ArrayReader {
 public:
  explicit ArrayReader(const Napi::Value& list) : list_(list.As<Napi::Array>()) {
    if (!list.IsArray()) throw Error(ErrorCode::Input, "The request must be an array");
  }

  template <typename Element>
  Elements<Element> next(const char* name) {
    return elementsOf<Element>(list_.Get(position_++), name);
  }

  template <typename Element>
  void copy(std::vector<Element>& target, const char* name) {
    const Elements<Element> elements = next<Element>(name);
    if (elements.size > static_cast<std::size_t>(std::numeric_limits<Index>::max())) {
      throw Error(ErrorCode::Limit, std::string(name) + " has " + std::to_string(elements.size) +
                                        " entries, but fewer than 2^31 are allowed");
    }
    target.assign(elements.data, elements.data + elements.size);
  }

  void copy(Matrix& target, const char* name) {
    copy(target.start, name);
    copy(target.column, name);
    copy(target.value, name);
  }

  [[nodiscard]] bool hasMore() const { return position_ < list_.Length(); }

 private:
  Napi::Array list_;
  std::uint32_t position_ = 0;
};

/// An int or an enumerator from 0 to `last`. Converting a number beyond that is undefined.
template <typename Integer>
Integer toInteger(double value, Integer last, const char* name) {
  if (value >= 0 && value <= static_cast<int>(last)) {
    return static_cast<Integer>(static_cast<int>(value));
  }
  throw Error(ErrorCode::Option, std::string(name) + " is out of range");
}

void readSettings(const Elements<double>& settings, Request& request) {
  if (settings.size != kSettingCount) {
    throw Error(ErrorCode::Input, "The request has the wrong number of settings");
  }
  constexpr int kLargestInt = std::numeric_limits<int>::max();
  const double* values = settings.data;
  request.problem.offset = values[kOffset];
  request.problem.sense = toInteger(values[kSense], Sense::Maximise, "sense");
  Options& options = request.options;
  options.constraintTolerance = values[kConstraintTolerance];
  options.optimalityTolerance = values[kOptimalityTolerance];
  options.maxIterations = toInteger(values[kMaxIterations], kLargestInt, "MaxIterations");
  options.maxTime = values[kMaxTime];
  options.display = toInteger(values[kDisplay], Display::Iter, "Display");
  options.linearSolver = toInteger(values[kLinearSolver], LinearSolver::Schur, "LinearSolver");
  options.threads = toInteger(values[kThreads], kLargestInt, "Threads");
  options.maxMemory = values[kMaxMemory];
}

}  // namespace

Request readRequest(const Napi::Value& list) {
  ArrayReader reader(list);
  Request request;
  readSettings(reader.next<double>("The settings"), request);
  Problem& problem = request.problem;
  reader.copy(problem.f, "f");
  reader.copy(problem.cones.sizes, "The cones' sizes");
  reader.copy(problem.cones.matrix, "An array of the cones' matrix");
  reader.copy(problem.cones.constants, "The cones' constants");
  reader.copy(problem.A, "An array of A");
  reader.copy(problem.b, "b");
  reader.copy(problem.Aeq, "An array of Aeq");
  reader.copy(problem.beq, "beq");
  reader.copy(problem.lb, "lb");
  reader.copy(problem.ub, "ub");
  reader.copy(problem.H, "An array of H");
  if (!reader.hasMore()) return request;
  Start& start = problem.start.emplace();
  reader.copy(start.x, "start.x");
  if (!reader.hasMore()) return request;
  Multipliers& lambda = start.lambda.emplace();
  for (Vector* part :
       {&lambda.lower, &lambda.upper, &lambda.ineqlin, &lambda.eqlin, &lambda.soc, &lambda.socvec})
    reader.copy(*part, "A part of start.lambda");
  return request;
}

}  // namespace coneprog::addon
