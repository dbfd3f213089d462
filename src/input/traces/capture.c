#include "input/traces/capture.h"

#include "base/units.h"

#include <errno.h>
#include <pcap/pcap.h>
#include <stdio.h>
#include <string.h>

enum { TYPE_IPV4 = 0x0800, TYPE_IPV6 = 0x86dd, TYPE_VLAN = 0x8100, TYPE_OUTER_VLAN = 0x88a8 };
enum { DSCP_EF = 46 };

bool is_capture(Bytes bytes) {
    static const char *const MARKS[] = {"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1",
                                        "\xa1\xb2\x3c\x4d"};
    for (size_t i = 0; i < COUNT_OF(MARKS); i++)
        if (begins_with(bytes, MARKS[i], 4))
            return true;
    /* pcapng starts with line ends, as a table might, but then has a byte-order mark. */
    return begins_with(bytes, "\n\r\r\n", 4) && bytes.size >= 12 &&
           (memcmp(bytes.at + 8, "\x4d\x3c\x2b\x1a", 4) == 0 ||
            memcmp(bytes.at + 8, "\x1a\x2b\x3c\x4d", 4) == 0);
}

/* For a link header with an EtherType at `type`, whose payload starts at `payload`. */
static size_t after_ether_type(const uint8_t *frame, size_t size, size_t type, size_t payload) {
    for (; payload <= size; type = payload + 2, payload += 4) {
        const int kind = frame[type] << 8 | frame[type + 1];
        if (kind != TYPE_VLAN && kind != TYPE_OUTER_VLAN)
            return kind == TYPE_IPV4 || kind == TYPE_IPV6 ? payload : size;
    }
    return size;
}

/* Where the IP header starts; at or beyond `size` if there is none. */
static size_t ip_offset(int link_type, const uint8_t *frame, size_t size) {
    switch (link_type) {
    case DLT_EN10MB:
        return after_ether_type(frame, size, 12, 14);
    case DLT_LINUX_SLL:
        return after_ether_type(frame, size, 14, 16);
    case DLT_LINUX_SLL2:
        return after_ether_type(frame, size, 0, 20);
    case DLT_NULL:
    case DLT_LOOP:
        return 4;
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
        return 0;
    default:
        return size;
    }
}

/* The names are those of RFC 2474, 2597 and 3246. */
static Label class_of(int link_type, const uint8_t *frame, size_t size) {
    const size_t at = ip_offset(link_type, frame, size);
    const int version = at + 2 <= size ? frame[at] >> 4 : 0;
    if (version != 4 && version != 6)
        return (Label){"other"};
    const int dscp = version == 4 ? frame[at + 1] >> 2 : (frame[at] & 15) << 2 | frame[at + 1] >> 6;
    Label name = {""};
    if (dscp == 0 || dscp == DSCP_EF)
        snprintf(name.text, sizeof name.text, "%s", dscp ? "ef" : "be");
    else if (dscp % 8 == 0)
        snprintf(name.text, sizeof name.text, "cs%d", dscp / 8);
    else if (dscp % 2 == 0 && dscp / 8 >= 1 && dscp / 8 <= 4)
        snprintf(name.text, sizeof name.text, "af%d%d", dscp / 8, dscp % 8 / 2);
    else
        snprintf(name.text, sizeof name.text, "dscp%d", dscp);
    return name;
}

static Status add_packet(TraceReader *reader, int link_type, const struct pcap_pkthdr *header,
                         const uint8_t *frame, Context *cx) {
    const long long seconds = header->ts.tv_sec, nanoseconds = header->ts.tv_usec;
    if (header->len == 0 || seconds < 0 || nanoseconds < 0 || nanoseconds >= 1000000000)
        return FAIL(cx, ERR_INPUT, "its length or its time is impossible");
    TraceRow row = {(double)seconds, (double)nanoseconds / 1e9, .bits = 8.0 * header->len};
    if (!reader->classes)
        return add_trace_row(reader, row, NULL, cx);
    row.time_text = arena_format(reader->arena, "%lld.%09lld", seconds, nanoseconds);
    return add_trace_row(reader, row, class_of(link_type, frame, header->caplen).text, cx);
}

static Status read_packets(pcap_t *capture, TraceReader *reader, Context *cx) {
    for (;;) {
        struct pcap_pkthdr *header;
        const uint8_t *frame;
        const int result = pcap_next_ex(capture, &header, &frame);
        if (result == PCAP_ERROR_BREAK)
            return reader->rows.count ? OK : FAIL(cx, ERR_INPUT, "the capture has no packets");
        const size_t number = reader->rows.count + 1;
        if (result != 1)
            return FAIL(cx, ERR_INPUT, "packet %zu: %s", number, pcap_geterr(capture));
        TRY(locate(cx, add_packet(reader, pcap_datalink(capture), header, frame, cx), "packet %zu",
                   number));
    }
}

Status read_capture(Bytes bytes, TraceReader *reader, Context *cx) {
    FILE *stream = fmemopen((char *)bytes.at, bytes.size, "rb"); /* which does not write to it */
    if (!stream)
        return FAIL(cx, ERR_SYSTEM, "%s", strerror(errno));
    char error[PCAP_ERRBUF_SIZE] = "";
    pcap_t *capture =
        pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, error);
    if (!capture) {
        fclose(stream);
        return FAIL(cx, ERR_INPUT, "the capture cannot be read: %s", error);
    }
    const Status status = read_packets(capture, reader, cx);
    pcap_close(capture); /* and the stream */
    return status;
}
