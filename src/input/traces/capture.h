/* Packet captures, pcap or pcapng, read by libpcap. */
#ifndef WEIR_INPUT_TRACES_CAPTURE_H
#define WEIR_INPUT_TRACES_CAPTURE_H

#include "input/tables/unpack.h"
#include "input/traces/rows.h"

bool is_capture(Bytes bytes);
/* A packet's size is its length on the wire, however little of it was captured. Its class is the
 * name of its DiffServ code point, such as `ef`, `af41` or `be`, or `other` if it shows no IP
 * header. */
Status read_capture(Bytes bytes, TraceReader *reader, Context *cx);

#endif
