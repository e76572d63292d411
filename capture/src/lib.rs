//! Logic-analyser files in, timed HT162x pin changes out.
