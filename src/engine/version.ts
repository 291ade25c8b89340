/** Part of every cache key and reply. Raise it with any change to the numbers that the engine gives. */
export const ENGINE_VERSION = '1.4.0';
