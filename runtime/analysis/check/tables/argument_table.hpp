// Remembers the arguments of the calls checked so far, where later checks need them.
#pragma once

#include "analysis/check/tables/entries.hpp"

#include <map>
#include <tuple>
#include <unordered_map>

namespace takt::check {

/// A value that the program gives to an input of a native block.
struct NativeInput {
    const Field* pin = nullptr;
    Position at;
    std::optional<std::vector<std::byte>> constant; ///< Set if every call gives this same value.
};

class ArgumentTable {
public:
    /// `holder` is the variable that holds the instance of `block`, or an array of such instances.
    void add_native_input(const Field& holder, const Type& block, NativeInput input);
    std::vector<NativeInput> native_inputs(const Field& holder, const Type& block) const;

    /// Records the argument of an in-out pin that is passed by reference. `caller` is null in a
    /// task.
    void add_in_out(const Pou* caller, const ir::Place& pin, const ir::Place& argument);

    /// The variable that `caller` has passed to that pin in every call so far, or null.
    const ir::Place* find_in_out(const Pou* caller, const ir::Place& instance,
                                 const Field& pin) const;

private:
    /// The caller, the variable that holds the instance, and the pin's offset in that variable.
    using InOutKey = std::tuple<const Pou*, const Field*, std::uint32_t>;

    std::unordered_map<const Field*, std::vector<NativeInput>> inputs_by_holder_;
    std::unordered_map<const Type*, std::vector<NativeInput>> inputs_by_type_;
    std::map<InOutKey, std::optional<ir::Place>> in_outs_;
};

} // namespace takt::check
