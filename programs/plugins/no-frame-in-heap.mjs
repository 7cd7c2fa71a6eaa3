// A stricter rule: no heap object may hold a pointer into a frame.
export default {
  access(event) {
    if (event.value?.kind === 'frame' && event.object.area === 'heap') {
      event.refuse(
        'frame-in-heap',
        'a heap object may outlive any frame, so it cannot point into one',
        'copy the data to the heap, and point at the copy',
      );
    }
  },
};
