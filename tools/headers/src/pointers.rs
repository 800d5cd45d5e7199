//! The types of `src/ffi` that are plain pointers in C, which cbindgen cannot tell.

use cbindgen::Bindings;
use cbindgen::ir::{GenericArgument, GenericPath, Path, PrimitiveType, Type};

/// Replaces each argument and result of such a type by its pointer.
pub fn lower(bindings: &mut Bindings) {
    for function in &mut bindings.functions {
        function.args.iter_mut().for_each(|argument| lower_type(&mut argument.ty));
        lower_type(&mut function.ret);
    }
    // Those that are defined beside the exports would get a typedef.
    bindings.items.retain(|item| pointer_for(&named(item.deref().path().name())).is_none());
}

fn lower_type(ty: &mut Type) {
    if let Type::Ptr { ty: target, .. } = ty {
        lower_type(target);
    } else if let Some(pointer) = pointer_for(ty) {
        *ty = pointer;
    }
}

fn named(name: &str) -> Type {
    Type::Path(GenericPath::new(Path::new(name), vec![]))
}

fn pointer_for(ty: &Type) -> Option<Type> {
    let Type::Path(path) = ty else { return None };
    let (target, is_const) = match (path.name(), path.generics()) {
        ("This", [GenericArgument::Type(target)]) => (target.clone(), false),
        ("ConstThis", [GenericArgument::Type(target)]) => (target.clone(), true),
        // Where a header may declare types, cbindgen has made one of `Option<Text>`.
        ("Str" | "Text" | "Option_Text", []) => (Type::Primitive(PrimitiveType::Char), true),
        ("SearchKey", []) => (named("Key"), false),
        ("Handle", []) => (named("hyks_index"), false),
        ("ConstHandle", []) => (named("hyks_index"), true),
        ("ConfigRef", []) => (named("struct hyks_config"), false),
        ("Hold", []) => (named("struct hyks_snapshot"), true),
        ("Option", [GenericArgument::Type(inner)]) => return pointer_for(inner),
        _ => return None,
    };
    Some(Type::Ptr { ty: Box::new(target), is_const, is_nullable: true, is_ref: false })
}
