//! One index type for each kind of thing, so that the compiler catches a mix-up.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(transparent)]
        pub struct $name(u32);

        impl $name {
            /// How many there can be on one rank.
            pub const LIMIT: usize = u32::MAX as usize;
            /// Marks an empty place in a table, where an `Option` would double its size.
            pub const NONE: Self = Self(u32::MAX);

            /// The one at `index`, counted from zero. An index past [`Self::LIMIT`] gives
            /// [`Self::NONE`], which is out of range everywhere.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index.min(Self::LIMIT) as u32)
            }

            /// Its position, counted from zero.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// Itself, unless it is [`Self::NONE`].
            #[inline]
            pub fn some(self) -> Option<Self> {
                (self != Self::NONE).then_some(self)
            }

            /// The first `count`, in order.
            pub fn range(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count).map(Self::new)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

index_type! {
    /// A node of a mesh or grid, free or not.
    NodeId
}
index_type! {
    /// A tetrahedron, a voxel, or any other element.
    ElementId
}
index_type! {
    /// A part of a partition.
    SubdomainId
}
index_type! {
    /// A row of the linear system: a free node.
    UnknownId
}
