//! LCD glass layouts, what they read, and their pictures.
