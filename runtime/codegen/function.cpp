#include "codegen/function.hpp"

#include "analysis/helpers/run.hpp"
#include "analysis/ir/build.hpp"
#include "analysis/limits.hpp"
#include "codegen/passed_inputs.hpp"

#include <algorithm>

namespace takt::codegen {
namespace {

/// Wires beyond this go to static memory, which is safe because nothing is recursive. The other
/// three quarters of the stack are for pieces, spilt registers and native blocks.
constexpr std::uint64_t stack_per_function = task_stack_size / compile_limits::call_depth / 4;

/// LLVM's memory(read, argmem: readwrite, inaccessiblemem: readwrite), two bits for each. What the
/// program has stored must be there at a fault, but none of it is changed.
constexpr std::uint64_t leaves_memory_alone = 0b01'11'11;

/// In W, D or A, that is: located variables have cells of their own type.
bool may_be_in_area(const ir::Place& place) {
    const auto kind = place.alias.kind;
    return (kind == ir::Alias::Kind::area || kind == ir::Alias::Kind::any_data) &&
           !place.root->address.starts_with('%');
}

} // namespace

Function::Function(Generator& generator, Module& module, const ir::Routine& routine,
                   const Signature& signature)
    : generator{generator},
      module{module},
      routine{routine},
      returns_flag{signature.returns_flag},
      function_{module.function(signature)},
      builder_{LLVMCreateBuilderInContext(module.context())},
      entry_{LLVMCreateBuilderInContext(module.context())} {
    // A variable can always be read, so a load may be moved out of a branch.
    LLVMAddAttributeAtIndex(
        function_, 1, module.attribute("dereferenceable", generator.memory_size() - areas::end));
    LLVMAddAttributeAtIndex(function_, 1, module.attribute("align", memory_alignment));
    if (const Type* type = routine.instance) {
        LLVMAddAttributeAtIndex(function_, 2, module.attribute("dereferenceable", type->size));
        LLVMAddAttributeAtIndex(function_, 2, module.attribute("align", type->alignment));
    }

    LLVMPositionBuilderAtEnd(entry_.get(), new_block());
    LLVMBasicBlockRef body = new_block();
    LLVMPositionBuilderBefore(entry_.get(), LLVMBuildBr(entry_.get(), body));
    continue_at(body);

    for (unsigned i = 0; i < signature.inputs.size(); ++i) {
        const Field& pin = *signature.inputs[i];
        LLVMValueRef value = LLVMBuildTruncOrBitCast(builder(), LLVMGetParam(function_, 3 + i),
                                                     module.type_of(pin.type), "");
        store(address_in_variable(pin), own_pin(pin), value);
    }
}

void Function::add_attribute(std::string_view name) {
    LLVMAddAttributeAtIndex(function_, whole_function, module.attribute(name));
}

LLVMBasicBlockRef Function::new_block() {
    return LLVMAppendBasicBlockInContext(module.context(), function_, "");
}

void Function::continue_at(LLVMBasicBlockRef block) {
    LLVMPositionBuilderAtEnd(builder(), block);
}

void Function::fall_into(LLVMBasicBlockRef block) {
    LLVMBuildBr(builder(), block);
    continue_at(block);
}

LLVMBasicBlockRef Function::rarely(LLVMValueRef condition) {
    LLVMBasicBlockRef rare = new_block();
    LLVMBasicBlockRef usual = new_block();
    module.annotate(
        LLVMBuildCondBr(builder(), condition, rare, usual), "prof",
        {module.metadata("branch_weights"), module.metadata(32, 1), module.metadata(32, 1 << 20)});
    continue_at(rare);
    return usual;
}

LLVMValueRef Function::address_in_memory(std::uint32_t bytes) {
    return offset(variables(), std::int64_t{bytes} - areas::end);
}

// One sum, because a part that two addresses shared would be kept in a register of its own.
LLVMValueRef Function::address_in_variable(const Field& field, std::uint32_t bytes) {
    switch (field.storage) {
    case Field::Storage::inside:
        return offset(instance(), field.offset + bytes);
    case Field::Storage::absolute:
        return address_in_memory(field.offset + bytes);
    case Field::Storage::stack:
        return offset(wire(field), bytes);
    case Field::Storage::reference:
        break;
    }

    LLVMValueRef address =
        LLVMBuildLoad2(builder(), module.pointer(), offset(instance(), field.offset), "");
    module.tag(address, {ir::Alias::Kind::variable, &field});
    return offset(address, bytes);
}

LLVMValueRef Function::offset(LLVMValueRef address, std::int64_t bytes) {
    LLVMValueRef index = module.constant(64, bytes);
    return bytes == 0 ? address
                      : LLVMBuildInBoundsGEP2(builder(), module.integer(8), address, &index, 1, "");
}

LLVMValueRef Function::load(LLVMValueRef address, const ir::Place& place) {
    LLVMValueRef value = load_as_is(address, place);

    // A BOOL in a structure that lies in D holds whatever a Modbus client has written.
    const bool may_be_dirty =
        place.type->kind == TypeKind::boolean && !place.bit && may_be_in_area(place);
    return may_be_dirty ? LLVMBuildAnd(builder(), value, module.constant(8, 1), "") : value;
}

LLVMValueRef Function::load_as_is(LLVMValueRef address, const ir::Place& place) {
    LLVMValueRef value =
        describe_access(LLVMBuildLoad2(builder(), module.type_of(place.type), address, ""), place);
    if (place.bit) {
        value = LLVMBuildLShr(builder(), value, module.constant(8, *place.bit), "");
        return LLVMBuildAnd(builder(), value, module.constant(8, 1), "");
    }

    const bool is_zero_or_one =
        place.type->kind == TypeKind::boolean && place.alias.kind == ir::Alias::Kind::variable;
    if (is_zero_or_one && module.effort() == Effort::full) {
        module.annotate(value, "range", {module.metadata(8, 0), module.metadata(8, 2)});
    }
    return value;
}

void Function::store(LLVMValueRef address, const ir::Place& place, LLVMValueRef value) {
    if (place.bit) {
        LLVMValueRef others =
            describe_access(LLVMBuildLoad2(builder(), module.integer(8), address, ""), place);
        others = LLVMBuildAnd(builder(), others,
                              module.constant(8, static_cast<std::int8_t>(~(1 << *place.bit))), "");
        value = LLVMBuildShl(builder(), value, module.constant(8, *place.bit), "");
        value = LLVMBuildOr(builder(), others, value, "");
    }
    describe_access(LLVMBuildStore(builder(), value, address), place);
}

LLVMValueRef Function::call(std::uintptr_t address, LLVMTypeRef result,
                            std::vector<LLVMValueRef> arguments) {
    std::vector<LLVMTypeRef> parameters(arguments.size());
    std::ranges::transform(arguments, parameters.begin(), LLVMTypeOf);

    const auto count = static_cast<unsigned>(arguments.size());
    LLVMValueRef target = LLVMConstIntToPtr(module.constant(64, static_cast<std::int64_t>(address)),
                                            module.pointer());
    LLVMValueRef made =
        LLVMBuildCall2(builder(), LLVMFunctionType(result, parameters.data(), count, 0), target,
                       arguments.data(), count, "");
    LLVMAddCallSiteAttribute(made, whole_function, module.attribute("nounwind"));
    return made;
}

LLVMValueRef Function::call(const Signature& callee, LLVMValueRef instance,
                            std::vector<LLVMValueRef> inputs) {
    LLVMValueRef target = module.function(callee);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        inputs[i] = LLVMBuildZExtOrBitCast(builder(), inputs[i],
                                           module.parameter_for(*callee.inputs[i]->type), "");
    }
    inputs.insert(inputs.begin(), {variables(), instance, run()});
    return LLVMBuildCall2(builder(), LLVMGlobalGetValueType(target), target, inputs.data(),
                          static_cast<unsigned>(inputs.size()), "");
}

LLVMValueRef Function::call_intrinsic(std::string_view name, std::vector<LLVMTypeRef> overloads,
                                      std::vector<LLVMValueRef> arguments) {
    LLVMValueRef callee =
        LLVMGetIntrinsicDeclaration(module.get(), LLVMLookupIntrinsicID(name.data(), name.size()),
                                    overloads.data(), overloads.size());
    return LLVMBuildCall2(builder(), LLVMGlobalGetValueType(callee), callee, arguments.data(),
                          static_cast<unsigned>(arguments.size()), "");
}

LLVMValueRef Function::now() {
    return LLVMBuildLoad2(builder(), module.integer(64), offset(run(), offsetof(support::Run, now)),
                          "");
}

void Function::check_index(LLVMValueRef index, LLVMValueRef from_low,
                           const ir::Subscript& subscript) {
    LLVMValueRef count = module.constant(64, static_cast<std::int64_t>(subscript.bounds.count()));
    LLVMBasicBlockRef inside = rarely(LLVMBuildICmp(builder(), LLVMIntUGE, from_low, count, ""));

    LLVMValueRef site = module.constant(64, generator.site(subscript.at, subscript.bounds));
    LLVMValueRef fault = report(ir::address_of(support::fault_index), {run(), site, index});
    LLVMAddCallSiteAttribute(fault, whole_function, module.attribute("noreturn"));
    LLVMBuildUnreachable(builder());
    continue_at(inside);
}

void Function::poll_watchdog(Position at, std::uint64_t work) {
    poll_watchdog(at, module.constant(64, static_cast<std::int64_t>(work)));
}

void Function::poll_watchdog(Position at, LLVMValueRef work) {
    LLVMValueRef tank = offset(run(), offsetof(support::Run, fuel));
    LLVMValueRef fuel =
        LLVMBuildSub(builder(), LLVMBuildLoad2(builder(), module.integer(64), tank, ""), work, "");
    LLVMBuildStore(builder(), fuel, tank);

    LLVMBasicBlockRef onward =
        rarely(LLVMBuildICmp(builder(), LLVMIntSLT, fuel, module.constant(64, 0), ""));
    report(ir::address_of(support::refuel), {run(), module.constant(64, generator.site(at))});
    fall_into(onward);
}

void Function::count_division_by_zero(Position at) {
    report(ir::address_of(support::count_division_by_zero),
           {run(), module.constant(64, generator.site(at))});
}

LLVMValueRef Function::wire(const Field& field) {
    LLVMValueRef& address = wires_[&field];
    if (address) {
        return address;
    }

    const Type& type = *field.type;
    if (type.is_scalar()) {
        address = LLVMBuildAlloca(entry_.get(), module.type_of(&type), "");
        LLVMBuildStore(entry_.get(), LLVMConstNull(module.type_of(&type)), address);
        return address;
    }

    if (stack_used_ + type.size <= stack_per_function) {
        stack_used_ += type.size;
        address = LLVMBuildAlloca(entry_.get(), LLVMArrayType2(module.integer(8), type.size), "");
        LLVMSetAlignment(address, alignof(std::int64_t));
    } else {
        address = module.add_scratch(type);
    }

    // A function's frame is initialised by each call, and a text needs only its end.
    if (type.kind != TypeKind::block) {
        LLVMBuildMemSet(entry_.get(), address, module.constant(8, 0),
                        module.constant(64, type.is_text() ? type.alignment : type.size), 1);
    }
    return address;
}

LLVMValueRef Function::report(std::uintptr_t address, std::vector<LLVMValueRef> arguments) {
    LLVMValueRef made = call(address, module.type_of(nullptr), std::move(arguments));
    LLVMAddCallSiteAttribute(made, whole_function, module.attribute("cold"));
    LLVMAddCallSiteAttribute(made, whole_function, module.attribute("memory", leaves_memory_alone));
    return made;
}

LLVMValueRef Function::describe_access(LLVMValueRef access, const ir::Place& place) {
    // In W and D a value of any size may start at any word.
    LLVMSetAlignment(access, may_be_in_area(place) ? std::min(place.type->alignment, 2U)
                                                   : place.type->alignment);
    module.tag(access, place.alias);
    return access;
}

} // namespace takt::codegen
